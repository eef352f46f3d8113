package main

import (
	"context"
	"crypto/rand"
	"log"
	"strings"
	"sync/atomic"

	"github.com/go-zeromq/zmq4"

	"github.com/certify/certify/certify"
)

// queued is how many requests are read ahead, and so how many cells an error can abort.
const queued = 4096

// A kernel answers a notebook. The shell channel's goroutine owns the session.
// The control channel has another, so that it can interrupt a cell.
type kernel struct {
	session *certify.Session
	codec   codec
	iopub   zmq4.Socket
	cells   int // the execution count

	cancelCell atomic.Pointer[context.CancelFunc]
}

// serve returns when ctx ends, or a front end asks for a shutdown.
func (k *kernel) serve(ctx context.Context, c connection) error {
	ctx, shutDown := context.WithCancel(ctx)
	defer shutDown()
	k.codec.key, k.codec.session, k.iopub = []byte(c.Key), rand.Text(), zmq4.NewPub(ctx)
	shell, control, heartbeat := zmq4.NewRouter(ctx), zmq4.NewRouter(ctx), zmq4.NewRouter(ctx)
	for socket, port := range map[zmq4.Socket]int{
		shell: c.Shell, control: c.Control, heartbeat: c.Heartbeat, k.iopub: c.IOPub, zmq4.NewRouter(ctx): c.Stdin,
	} {
		if err := socket.Listen(c.endpoint(port)); err != nil {
			return err
		}
		defer func() { _ = socket.Close() }() // the process is ending
	}
	go func() {
		for ctx.Err() == nil {
			if ping, err := heartbeat.Recv(); err == nil {
				_ = heartbeat.SendMulti(ping) // whoever sent it has left
			}
		}
	}()
	go k.answer(ctx, shell, k.work, shutDown)
	go k.answer(ctx, control, k.control, shutDown)
	<-ctx.Done()
	return nil
}

// answer replies to the requests of one channel in turn. handle returns nil for a type that has no reply.
func (k *kernel) answer(ctx context.Context, socket zmq4.Socket, handle func(context.Context, *request) object, shutDown func()) {
	requests := make(chan *request, queued)
	go k.receive(ctx, socket, requests)
	aborting := 0 // the requests that were waiting when a cell failed
	for r := range requests {
		k.publish(r, "status", object{"execution_state": "busy"})
		reply := object{"status": "aborted"}
		if aborting == 0 || r.kind != "execute_request" {
			reply = handle(ctx, r)
		}
		if aborting = max(aborting-1, 0); reply["status"] == "error" && r.content.StopOnError {
			aborting = len(requests)
		}
		if reply != nil {
			k.send(socket, r.identities, r, strings.TrimSuffix(r.kind, "request")+"reply", reply)
		}
		k.publish(r, "status", object{"execution_state": "idle"})
		if r.kind == "shutdown_request" {
			shutDown()
		}
	}
}

func (k *kernel) receive(ctx context.Context, socket zmq4.Socket, requests chan<- *request) {
	defer close(requests)
	for ctx.Err() == nil {
		message, err := socket.Recv()
		if err != nil {
			continue
		}
		if r, err := k.codec.decode(message.Frames); err != nil {
			log.Println("a message is ignored:", err)
		} else {
			requests <- r
		}
	}
}

func (k *kernel) send(socket zmq4.Socket, identities [][]byte, parent *request, kind string, content object) {
	frames, err := k.codec.encode(identities, parent.header, kind, content)
	if err == nil {
		err = socket.SendMulti(zmq4.NewMsgFrom(frames...))
	}
	if err != nil {
		log.Printf("a message %s is not sent: %v", kind, err)
	}
}

// publish tells every front end of something that a request has caused.
func (k *kernel) publish(parent *request, kind string, content object) {
	k.send(k.iopub, [][]byte{[]byte(kind)}, parent, kind, content)
}

func (k *kernel) interrupt() {
	if cancel := k.cancelCell.Load(); cancel != nil {
		(*cancel)()
	}
}

// work handles the requests that use the session.
func (k *kernel) work(ctx context.Context, r *request) object {
	switch r.kind {
	case "execute_request":
		return k.execute(ctx, r)
	case "complete_request":
		return complete(r.content.Code, r.content.Cursor, k.session.Names())
	case "inspect_request":
		return k.inspect(ctx, r.content.Code, r.content.Cursor)
	case "is_complete_request":
		return completeness(r.content.Code)
	}
	return k.control(ctx, r)
}

// control handles the requests that can be answered while a cell runs.
func (k *kernel) control(_ context.Context, r *request) object {
	switch r.kind {
	case "kernel_info_request":
		return object{
			"status": "ok", "protocol_version": protocolVersion, "implementation": "certify", "implementation_version": version(),
			"language_info": object{"name": "walnut", "version": "8", "mimetype": "text/plain", "file_extension": ".wal"},
			"banner":        "certify decides statements about automatic sequences. help; lists the commands.",
		}
	case "interrupt_request":
		k.interrupt()
		return object{"status": "ok"}
	case "shutdown_request":
		return object{"status": "ok", "restart": r.content.Restart}
	case "comm_info_request":
		return object{"status": "ok", "comms": object{}}
	case "history_request":
		return object{"status": "ok", "history": []string{}}
	}
	return nil
}
