package main

import (
	"context"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"strings"
	"time"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/render"
	"github.com/certify/certify/cmd/internal/typing"
)

// progressEvery is how long a command runs before its progress is shown, and shown again.
const progressEvery = time.Second

// execute runs a cell. It ends in an error whenever the command line would not exit with 0,
// so that neither "Run All" nor nbconvert passes over a claim that does not hold.
func (k *kernel) execute(ctx context.Context, r *request) object {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	k.cancelCell.Store(&cancel)
	c := cell{publish: func(kind string, content object) {
		if !r.content.Silent {
			k.publish(r, kind, content)
		}
	}}
	if r.content.StoreHistory && !r.content.Silent {
		k.cells++
	}
	c.publish("execute_input", object{"code": r.content.Code, "execution_count": k.cells})
	status, why := c.run(ctx, k.session, fmt.Sprintf("In[%d]", k.cells), typing.Terminate(r.content.Code))
	if status == certify.OK {
		return object{"status": "ok", "execution_count": k.cells, "user_expressions": object{}}
	}
	name := strings.ToUpper(string(status))
	reply := object{"ename": name, "evalue": why, "traceback": []string{name + ": " + why}}
	c.publish("error", reply)
	reply["status"], reply["execution_count"] = "error", k.cells
	return reply
}

// A cell shows the results of one execution.
type cell struct {
	publish  func(kind string, content object)
	styled   bool   // the style sheet has been sent
	progress string // the id of the display that shows progress, if there is one; the next output replaces it
}

// run returns the worst status, and the first command that has it.
func (c *cell) run(ctx context.Context, session *certify.Session, name, code string) (status certify.Status, why string) {
	status = certify.OK
	stop := c.watch(session)
	for r := range session.Run(ctx, name, []byte(code)) {
		stop()
		if err := c.show(ctx, r); err != nil {
			r.Status, r.Name = certify.Error, r.Name+" cannot be shown: "+err.Error()
		}
		if status.Worse(r.Status) != status {
			status, why = r.Status, strings.TrimSpace(fmt.Sprintf("%s %s at %s:%d", r.Command, r.Name, r.File, r.Line))
		}
		stop = c.watch(session)
	}
	stop()
	if c.progress != "" {
		c.display(object{"text/plain": ""})
	}
	return status, why
}

// watch shows the progress of the running command until stop is called. Meanwhile nothing else may use c.
func (c *cell) watch(session *certify.Session) (stop func()) {
	stopped, start := make(chan struct{}), time.Now()
	go func() {
		for {
			select {
			case <-stopped:
				return
			case <-time.After(progressEvery):
			}
			task, states := session.Progress()
			text := fmt.Sprintf("%v  %d states  %.200s", time.Since(start).Truncate(time.Second), states, strings.Join(strings.Fields(task), " "))
			c.progress = c.display(object{"text/plain": text})
		}
	}()
	return func() { stopped <- struct{}{} }
}

// display adds an output, and returns its id.
func (c *cell) display(data object) (id string) {
	kind, id := "update_display_data", c.progress
	if id == "" {
		kind, id = "display_data", rand.Text()
	}
	c.progress = ""
	c.publish(kind, object{"data": data, "metadata": object{"needs_background": "light"}, "transient": object{"display_id": id}})
	return id
}

// show gives each picture an output of its own, since a notebook that is not trusted loses the SVG inside HTML.
func (c *cell) show(ctx context.Context, r certify.Result) error {
	if render.Clears(r) {
		c.publish("clear_output", object{"wait": false})
		c.styled, c.progress = false, ""
	}
	view, err := render.NewView(ctx, r)
	if err != nil {
		return err
	}
	if view.HTML != "" {
		if view.DOT != "" {
			r.Text = "" // it is the drawing
		}
		var text strings.Builder
		if err := render.NewPrinter(&text, &text, render.Options{}).Print(r); err != nil {
			return err
		}
		markup := `<div class="certify">` + view.HTML + "</div>"
		if !c.styled {
			markup, c.styled = "<style>"+render.ViewStyle()+"</style>"+markup, true
		}
		c.display(object{"text/html": markup, "text/plain": strings.TrimSuffix(text.String(), "\n")})
	}
	if view.Plot != "" {
		c.display(picture(view.Plot, "a plot of "+view.Caption))
	}
	drawing, err := view.Drawing(ctx)
	if drawing != "" {
		c.display(picture(drawing, "a drawing of "+r.Name))
	}
	if errors.Is(err, context.Canceled) {
		return nil // the result stands without its drawing
	}
	return err
}

// picture offers the SVG as an HTML image too, since nbconvert 6.5 empties an SVG output when it exports HTML.
func picture(svg, words string) object {
	img := fmt.Sprintf(`<img alt="%s" style="background: white" src="data:image/svg+xml;base64,%s"><br><small>%[1]s</small>`,
		html.EscapeString(words), base64.StdEncoding.EncodeToString([]byte(svg)))
	return object{"image/svg+xml": svg, "text/html": img, "text/plain": words}
}
