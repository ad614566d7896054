package authority

import (
	"cmp"
	"context"
	"time"

	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/pki/ocsp"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/listen"
)

// ServeOptions describe an OCSP responder.
type ServeOptions struct {
	Dir string
	// Listen is HOST:PORT. A port alone is one on loopback, and port 0 takes a free one.
	Listen string
	// LogAnswers asks for a notice of every answer. The responder's own failures always get one.
	LogAnswers bool
}

// Check demands the folder and a well-formed address.
func (o ServeOptions) Check() error {
	_, err := o.address()
	return cmp.Or(checkDir(o.Dir), err)
}

func (o ServeOptions) address() (listen.Address, error) {
	return listen.Parse(o.Listen, pki.DefaultOCSPAddress)
}

// ListensAt is the message of [Listening]. A front end may put it into its own words.
const ListensAt = "The responder of %s listens at %s."

// Listening is the event that the responder takes requests. Its one cell is the URL.
type Listening struct{ Dir, Address string }

// Cells returns the responder's URL.
func (l Listening) Cells() []string { return []string{"http://" + l.Address} }

// Tell says where the responder listens.
func (l Listening) Tell() report.Message { return report.Msg(ListensAt, l.Dir, l.Address) }

// Serve answers OCSP requests until ctx ends, which is not an error. It reports
// [Listening] first. Its log lines are notices, which come from many goroutines.
func Serve(ctx context.Context, o ServeOptions, ui report.UI) error {
	if err := o.Check(); err != nil {
		return err
	}
	p, err := pki.Open(o.Dir)
	if err != nil {
		return err
	}
	address, _ := o.address() // Check has accepted it
	listener, err := address.Open(ctx)
	if err != nil {
		return err
	}
	defer listener.Close()
	responder := ocsp.NewResponder(p, func(line report.Message, failed bool) {
		if failed || o.LogAnswers {
			ui.Notice(report.Msg("%s %v", time.Now().Format(time.RFC3339), line))
		}
	})
	ui.Report(Listening{o.Dir, listener.Addr().String()})
	return responder.Serve(ctx, listener)
}
