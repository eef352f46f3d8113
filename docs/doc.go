// Package docs holds the manual. Its tests run the examples, follow the links
// and check the layout of the module, as development.md describes.
package docs
