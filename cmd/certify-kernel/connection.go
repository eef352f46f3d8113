package main

import (
	"encoding/json"
	"fmt"
	"net"
	"os"
	"strconv"
)

// A connection is the file in which Jupyter says where to listen, and how to sign.
type connection struct {
	Transport string `json:"transport"`
	IP        string `json:"ip"`
	Shell     int    `json:"shell_port"`
	Control   int    `json:"control_port"`
	IOPub     int    `json:"iopub_port"`
	Stdin     int    `json:"stdin_port"`
	Heartbeat int    `json:"hb_port"`
	Scheme    string `json:"signature_scheme"`
	Key       string `json:"key"`
}

// readConnection supplies no default: a missing address would mean every interface, and a missing key anyone's commands.
func readConnection(path string) (c connection, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return c, err
	}
	if err := json.Unmarshal(text, &c); err != nil {
		return c, fmt.Errorf("%s is not a connection file: %w", path, err)
	}
	switch {
	case c.Transport != "tcp" && c.Transport != "ipc":
		return c, fmt.Errorf("%s: the transport must be tcp or ipc, not %q", path, c.Transport)
	case c.IP == "" || min(c.Shell, c.Control, c.IOPub, c.Stdin, c.Heartbeat) <= 0:
		return c, fmt.Errorf("%s must give an ip and five ports", path)
	case c.Scheme != "hmac-sha256" || c.Key == "":
		return c, fmt.Errorf("%s must give a key, and the signature scheme hmac-sha256", path)
	}
	return c, nil
}

func (c connection) endpoint(port int) string {
	if c.Transport == "ipc" {
		return fmt.Sprintf("ipc://%s-%d", c.IP, port)
	}
	return "tcp://" + net.JoinHostPort(c.IP, strconv.Itoa(port))
}
