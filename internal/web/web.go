// Package web is the page in the browser: a second front end on the use cases.
// It puts the parts together. What they share is in package site.
package web

import (
	"cmp"
	"context"
	"errors"
	"net"
	"net/http"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/web/actions"
	"github.com/tkpers/tkpers/internal/web/batches"
	"github.com/tkpers/tkpers/internal/web/lab"
	"github.com/tkpers/tkpers/internal/web/orders"
	"github.com/tkpers/tkpers/internal/web/overview"
	"github.com/tkpers/tkpers/internal/web/site"
	"github.com/tkpers/tkpers/internal/web/station"
)

// parts register their routes.
var parts = []func(*site.Site){
	overview.Mount,
	orders.Mount,
	actions.Mount,
	batches.Mount,
	lab.Mount,
	station.Mount,
}

// DefaultAddress takes a free port.
const DefaultAddress = "127.0.0.1:0"

const (
	headerTimeout = 10 * time.Second
	// lastAnswers is how long a download may go on after all work has ended.
	lastAnswers = 2 * time.Second
)

// Options say what is served, and where.
type Options struct {
	// Dir is the working folder.
	Dir string
	// Listen is HOST:PORT on loopback, or a port alone. Empty means [DefaultAddress].
	Listen string
	// Version is the program's, for the papers that name it.
	Version string
}

// address refuses what is not loopback. It looks up no name.
func (o Options) address() (string, error) {
	address := cmp.Or(o.Listen, DefaultAddress)
	if !strings.Contains(address, ":") {
		address = "localhost:" + address
	}
	host, port, err := net.SplitHostPort(address)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		return "", report.Usagef("%v: %q is not HOST:PORT, such as %s", option.Listen, o.Listen, "127.0.0.1:8080")
	}
	if strings.EqualFold(host, "localhost") {
		host = "127.0.0.1"
	}
	if ip, err := netip.ParseAddr(host); err != nil || !ip.IsLoopback() {
		return "", report.Usagef("%v: %q is not on loopback, and the page is for this machine only", option.Listen, o.Listen)
	}
	return net.JoinHostPort(host, port), nil
}

// Listening is the event that the page can be opened. Its one cell is the address with the token.
type Listening struct {
	Dir, URL string
	// TicketURL works once, and is for starting a browser.
	TicketURL string
}

// Cells returns the address.
func (l Listening) Cells() []string { return []string{l.URL} }

// Tell names the folder, and not the token.
func (l Listening) Tell() report.Message { return report.Msg("The page serves %s.", l.Dir) }

// Serve serves the page until ctx ends or the user ends it, and then finishes the cards in work.
// It reports [Listening] first.
func Serve(ctx context.Context, o Options, ui report.UI) error {
	s, listener, err := listen(ctx, o)
	if err != nil {
		return err
	}
	ui.Report(Listening{s.Folder.Dir(), s.URL(), s.TicketURL()})
	return serve(s, listener)
}

func listen(ctx context.Context, o Options) (*site.Site, net.Listener, error) {
	address, err := o.address()
	if err != nil {
		return nil, nil, err
	}
	folder, err := site.OpenFolder(o.Dir)
	if err != nil {
		return nil, nil, err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, nil, report.Of(err).Advise("choose another address with %v", option.Listen)
	}
	s := site.New(ctx, folder, listener.Addr().String())
	s.Version = o.Version
	for _, mount := range parts {
		mount(s)
	}
	return s, listener, nil
}

func serve(s *site.Site, listener net.Listener) error {
	server := &http.Server{Handler: s, ReadHeaderTimeout: headerTimeout}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	var err error
	select {
	case err = <-failed:
	case <-s.Ending():
	}
	s.Close()
	ctx, cancel := context.WithTimeout(context.Background(), lastAnswers)
	defer cancel()
	_ = server.Shutdown(ctx) // Close ends what is left
	return errors.Join(err, server.Close())
}
