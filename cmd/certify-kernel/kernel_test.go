package main

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
)

// A client is a front end, with a kernel of its own on sockets in a temporary folder.
type client struct {
	*testing.T
	codec                 codec
	shell, control, iopub zmq4.Socket
	connection            connection
	ended                 chan error
}

func newClient(t *testing.T) *client {
	if runtime.GOOS == "windows" {
		t.Skip("the test uses Unix sockets")
	}
	t.Chdir(t.TempDir()) // the path of a socket must be short
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	session, err := certify.NewSession(certify.Options{MaxMemory: 2 << 30})
	require.NoError(t, err)
	c := &client{
		T: t, codec: codec{key: []byte("secret")}, ended: make(chan error, 1),
		shell: zmq4.NewDealer(ctx), control: zmq4.NewDealer(ctx), iopub: zmq4.NewSub(ctx),
		connection: connection{Transport: "ipc", IP: "kernel", Shell: 1, Control: 2, IOPub: 3, Stdin: 4, Heartbeat: 5, Key: "secret"},
	}
	k := &kernel{session: session}
	go func() { c.ended <- k.serve(ctx, c.connection); close(c.ended) }()
	t.Cleanup(func() { assert.NoError(t, <-c.ended) })
	require.NoError(t, c.iopub.SetOption(zmq4.OptionSubscribe, ""))
	for socket, port := range map[zmq4.Socket]int{c.shell: 1, c.control: 2, c.iopub: 3} {
		require.NoError(t, socket.Dial(c.connection.endpoint(port)))
	}
	c.call(c.shell, "kernel_info_request", object{})
	for len(k.iopub.(zmq4.Topics).Topics()) == 0 { // what is published before the subscription arrives is lost
		require.NoError(t, ctx.Err())
		time.Sleep(time.Millisecond)
	}
	return c
}

func (c *client) frames(signer *codec, kind string, content object) [][]byte {
	frames, err := signer.encode(nil, []byte("{}"), kind, content)
	require.NoError(c, err)
	return frames
}

func (c *client) send(socket zmq4.Socket, frames [][]byte) {
	require.NoError(c, socket.SendMulti(zmq4.NewMsgFrom(frames...)))
}

// next returns the type and the content of a message, whose signature it verifies.
func (c *client) next(socket zmq4.Socket) (kind, content string) {
	message, err := socket.Recv()
	require.NoError(c, err)
	r, err := c.codec.decode(message.Frames)
	require.NoError(c, err)
	return r.kind, string(message.Frames[len(message.Frames)-1])
}

func (c *client) call(socket zmq4.Socket, kind string, content object) string {
	c.send(socket, c.frames(&c.codec, kind, content))
	replyKind, reply := c.next(socket)
	require.Equal(c, strings.Replace(kind, "request", "reply", 1), replyKind)
	return reply
}

func (c *client) execute(code string) string {
	return c.call(c.shell, "execute_request", object{"code": code})
}

// published skips to the next message of a type, and returns its content.
func (c *client) published(kind string) string {
	for {
		if got, content := c.next(c.iopub); got == kind {
			return content
		}
	}
}

func TestCellsShareDefinitions(t *testing.T) {
	c := newClient(t)
	assert.Contains(t, c.execute(`let double(n) "2*n";`), `"status":"ok"`)
	assert.Contains(t, c.execute(`prove grows "An double(n) >= n"; draw T;`), `"execution_count":2,"status":"ok"`)
	assert.Regexp(t, `"text/html":.*"text/plain":"proved +grows`, c.published("display_data"))
	assert.Contains(t, c.published("display_data"), "image/svg+xml")
}

func TestACellFailsWithItsClaim(t *testing.T) {
	c := newClient(t)
	assert.Regexp(t, `"ename":"FAILED","evalue":"prove small at In\[1\]:1".*"status":"error"`, c.execute(`prove small "An n<5"; prove fine "An n>=0";`))
	assert.Contains(t, c.published("display_data"), "false at n = 5")
	assert.Contains(t, c.published("display_data"), "proved")
	assert.Contains(t, c.execute("\nprove broken \"An n<\";"), `"ename":"ERROR"`)
	assert.Contains(t, c.published("display_data"), "In[2]:2:")
}

func TestForgedAndReplayedMessagesAreIgnored(t *testing.T) {
	c := newClient(t)
	define := object{"code": `def planted "x=1";`}
	unsigned, altered := c.frames(&c.codec, "execute_request", define), c.frames(&c.codec, "execute_request", object{"code": ""})
	unsigned[1], altered[5] = nil, unsigned[5]
	once := c.frames(&c.codec, "kernel_info_request", object{})
	c.send(c.shell, once)
	c.next(c.shell)
	for _, frames := range [][][]byte{c.frames(&codec{key: []byte("guess")}, "execute_request", define), unsigned, altered, once, once[:3]} {
		c.send(c.shell, frames)
	}
	// Requests are answered in order, so a reply to any of those would come first.
	assert.Contains(t, c.call(c.shell, "complete_request", object{"code": "draw plant", "cursor_pos": 10}), `"matches":[]`)
}

func TestProgressAndInterrupt(t *testing.T) {
	c := newClient(t)
	c.execute(`let kept(n) "n";`)
	for _, code := range []string{`def huge "100000007*x + 99999989*y = 100000037*z";`, `prove queued "An n>=0";`} {
		c.send(c.shell, c.frames(&c.codec, "execute_request", object{"code": code}))
	}
	assert.Regexp(t, `\ds  \d+ states`, c.published("display_data"))
	c.call(c.control, "interrupt_request", object{})
	for _, want := range []string{`"ename":"UNKNOWN"`, `"status":"aborted"`} {
		_, reply := c.next(c.shell)
		assert.Contains(t, reply, want)
	}
	for update := ""; !strings.Contains(update, "interrupted"); {
		update = c.published("update_display_data")
	}
	assert.Contains(t, c.execute(`prove after "An kept(n) = n";`), `"status":"ok"`)
}

func TestCompletionAndHelp(t *testing.T) {
	c := newClient(t)
	c.execute(`def even "Em n=2*m";`)
	ask := func(kind, code string, cursor int) string {
		return c.call(c.shell, kind+"_request", object{"code": code, "cursor_pos": cursor})
	}
	assert.Contains(t, ask("complete", "# 𝜀\nprov x", 8), `"cursor_end":8,"cursor_start":4,"matches":["prove"]`)
	assert.Contains(t, ask("complete", `eval "$ev`, 99), `"matches":["even"]`)
	assert.Contains(t, ask("inspect", "refute x", 3), `"text/plain":"`)
	assert.Contains(t, ask("inspect", `eval "$even(2)";`, 9), "predicate")
	assert.Contains(t, ask("inspect", "nothing", -1), `"found":false`)
	assert.Contains(t, ask("is_complete", `prove p "An`, 0), `"incomplete"`)
	assert.Contains(t, ask("is_complete", "help", 0), `"complete"`)
}

func TestHeartbeatAndShutdown(t *testing.T) {
	c := newClient(t)
	heart := zmq4.NewReq(t.Context())
	require.NoError(t, heart.Dial(c.connection.endpoint(c.connection.Heartbeat)))
	require.NoError(t, heart.Send(zmq4.NewMsgString("ping")))
	echo, err := heart.Recv()
	require.NoError(t, err)
	assert.Equal(t, "ping", string(echo.Bytes()))
	assert.Contains(t, c.call(c.control, "shutdown_request", object{"restart": true}), `"restart":true`)
	require.NoError(t, <-c.ended)
}

func TestConnectionFileHasNoDefaults(t *testing.T) {
	read := func(without string) (connection, error) {
		fields := object{"transport": "tcp", "ip": "127.0.0.1", "key": "k", "signature_scheme": "hmac-sha256",
			"shell_port": 1, "control_port": 2, "iopub_port": 3, "stdin_port": 4, "hb_port": 5}
		delete(fields, without)
		text, err := json.Marshal(fields)
		require.NoError(t, err)
		path := filepath.Join(t.TempDir(), "connection.json")
		require.NoError(t, os.WriteFile(path, text, 0o600))
		return readConnection(path)
	}
	c, err := read("")
	require.NoError(t, err)
	assert.Equal(t, "tcp://127.0.0.1:3", c.endpoint(c.IOPub))
	for _, field := range []string{"transport", "ip", "key", "signature_scheme", "hb_port"} {
		_, err := read(field)
		assert.ErrorContains(t, err, "must", field)
	}
}
