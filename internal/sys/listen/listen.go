// Package listen has what HTTP servers for other programs need: their address,
// their end, and how they know a request that a web page has caused.
package listen

import (
	"cmp"
	"context"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

	"golang.org/x/net/netutil"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
)

const (
	maxConnections = 512
	// grace is how long the answers under way may take at the end.
	grace = time.Second
)

// An Address is where a server listens. Port 0 takes a free one.
type Address struct{ Host, Port string }

// Parse reads HOST:PORT. PORT and :PORT are on loopback. The refusal shows the example.
func Parse(text, example string) (Address, error) {
	whole := text
	if !strings.Contains(whole, ":") {
		whole = ":" + whole
	}
	host, port, err := net.SplitHostPort(whole)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		return Address{}, report.Usagef("%v: %q is not HOST:PORT, such as %s", option.Listen, text, example)
	}
	if strings.EqualFold(host, "localhost") {
		host = ""
	}
	return Address{cmp.Or(host, "127.0.0.1"), port}, nil
}

// Loopback reports whether only this machine reaches the address. It looks up no name.
func (a Address) Loopback() bool { return net.ParseIP(a.Host).IsLoopback() }

// Open starts to listen.
func (a Address) Open(ctx context.Context) (net.Listener, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort(a.Host, a.Port))
	if err != nil {
		return nil, report.Of(err).Advise("choose another address with %v", option.Listen)
	}
	return listener, nil
}

// Serve runs the server, with a bound on its connections, until ctx ends, which is not an error.
func Serve(ctx context.Context, server *http.Server, listener net.Listener) error {
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(netutil.LimitListener(listener, maxConnections)) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	if server.Shutdown(ctx) != nil {
		return server.Close()
	}
	return nil
}
