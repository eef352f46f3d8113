package main

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"sync"
	"time"
)

// On the wire a message is the frames: routing identities, the delimiter, a signature, and then
// the four that are signed: its header, its parent's header, metadata and content.
const delimiter = "<IDS|MSG>"

const protocolVersion = "5.3"

// An object is JSON on its way out.
type object map[string]any

// A request is a message from a front end. Content has the fields of every type that the kernel answers.
type request struct {
	identities [][]byte
	header     json.RawMessage
	kind       string
	content    struct {
		Code         string `json:"code"`
		Cursor       int    `json:"cursor_pos"` // in code points
		Silent       bool   `json:"silent"`
		StoreHistory bool   `json:"store_history"`
		StopOnError  bool   `json:"stop_on_error"`
		Restart      bool   `json:"restart"`
	}
}

// A codec signs and verifies messages. It may be used from any goroutine.
type codec struct {
	key     []byte
	session string
	seen    sync.Map // the signatures that were accepted, so that no message can be replayed
}

func (c *codec) sign(parts [][]byte) []byte {
	mac := hmac.New(sha256.New, c.key)
	for _, part := range parts {
		mac.Write(part)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}

// decode reads nothing of a message before its signature is verified.
func (c *codec) decode(frames [][]byte) (*request, error) {
	i := slices.IndexFunc(frames, func(frame []byte) bool { return string(frame) == delimiter })
	if i < 0 || len(frames) < i+6 {
		return nil, errors.New("it has too few frames")
	}
	signature, parts := frames[i+1], frames[i+2:i+6]
	if !hmac.Equal(signature, c.sign(parts)) {
		return nil, errors.New("its signature is wrong")
	}
	if _, replayed := c.seen.LoadOrStore(string(signature), true); replayed {
		return nil, errors.New("it was received before")
	}
	var header struct {
		Kind string `json:"msg_type"`
	}
	r := &request{identities: frames[:i], header: parts[0]}
	r.content.StoreHistory, r.content.StopOnError = true, true
	err := errors.Join(json.Unmarshal(parts[0], &header), json.Unmarshal(parts[3], &r.content))
	r.kind = header.Kind
	return r, err
}

func (c *codec) encode(identities [][]byte, parent json.RawMessage, kind string, content object) ([][]byte, error) {
	header, headerErr := json.Marshal(object{
		"msg_id": rand.Text(), "msg_type": kind, "session": c.session, "username": "certify",
		"date": time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"), "version": protocolVersion,
	})
	body, err := json.Marshal(content)
	parts := [][]byte{header, parent, []byte("{}"), body}
	return slices.Concat(identities, [][]byte{[]byte(delimiter), c.sign(parts)}, parts), errors.Join(headerErr, err)
}
