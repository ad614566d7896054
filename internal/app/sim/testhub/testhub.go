// Package testhub is a card terminal over HTTP, with the routes of the
// card-terminal-client-simservice in gematik's TI 2.0 Testhub. A test puts in
// and pulls cards of a batch or of images, and sends them commands.
package testhub

import (
	"context"
	"net/http"
	"time"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/listen"
)

const (
	// exampleAddress has the port of Testhub's own terminal.
	exampleAddress = "127.0.0.1:8000"
	// timeout bounds the reading of a request, and the time that a connection is idle.
	timeout   = time.Minute
	maxHeader = 8 << 10
)

// Options describe a terminal.
type Options struct {
	// Cards names the batch, if there is one, and the state in which each eGK starts.
	Cards sim.Options
	// Listen is HOST:PORT. A port alone is one on loopback, and port 0 takes a free one.
	Listen string
}

// ListensAt is the message of [Listening]. A front end may put it into its own words.
const ListensAt = "The terminal listens at %s."

// Listening is the event that the terminal takes requests. Its one cell is the URL.
type Listening struct{ Address string }

// Cells returns the terminal's URL.
func (l Listening) Cells() []string { return []string{"http://" + l.Address} }

// Tell says where the terminal listens.
func (l Listening) Tell() report.Message { return report.Msg(ListensAt, l.Address) }

// Serve answers requests until ctx ends, which is not an error. It reports
// [Listening] first. Warnings about a card come from the goroutine that puts it in.
func Serve(ctx context.Context, o Options, ui report.UI) error {
	address, err := listen.Parse(o.Listen, exampleAddress)
	if err != nil {
		return err
	}
	supply, err := sim.NewSupply(o.Cards, ui)
	if err != nil {
		return err
	}
	listener, err := address.Open(ctx)
	if err != nil {
		return err
	}
	defer listener.Close()
	if !address.Loopback() {
		ui.Warn(report.Msg("the terminal asks for no password: whoever reaches %s can use and change its cards", listener.Addr()))
	}
	handler := newServer(newTerminal(supply, o.Cards.ATR), address, ui.Wording)
	ui.Report(Listening{listener.Addr().String()})
	return listen.Serve(ctx, &http.Server{Handler: handler, ReadTimeout: timeout, WriteTimeout: 2 * timeout, MaxHeaderBytes: maxHeader}, listener)
}
