package reader

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
)

// This file holds former forms, each until its last caller has switched.

// AskPIN is called as AskPIN(ctx, report.UI, report.Message). The form (ctx, in, out, name) is going away.
func AskPIN(ctx context.Context, ui, prompt any, name ...string) (string, error) {
	if len(name) == 0 {
		return askPIN(ctx, ui.(report.UI), prompt.(report.Message))
	}
	line := func(context.Context, report.Question) (text string, err error) {
		for b := []byte{0}; err == nil && b[0] != '\n'; text += string(b) {
			b[0] = ' '
			_, err = ui.(io.Reader).Read(b)
		}
		return strings.TrimSpace(text), nil
	}
	return askPIN(ctx, report.UI{OnQuestion: line}, report.Message{})
}

var toStderr = report.UI{OnNotice: func(m report.Message) { fmt.Fprintln(os.Stderr, report.Printable(m.String())) }}

// Open gives way to [OpenSlots].
func Open(names []string) ([]*Slot, error) { return OpenSlots(toStderr, names, "") }

// OpenExcept gives way to [OpenSlots] and [Source.OpenSlot].
func OpenExcept(names []string, hba string) ([]*Slot, error) { return OpenSlots(toStderr, names, hba) }

// CloseAll gives way to [Slots.Close].
func CloseAll(slots []*Slot) { Slots(slots).Close() }

// With gives way to [Source.Use].
func With(ctx context.Context, name string, use func(apdu.Transport) error) error {
	return Source{Reader: name}.Use(ctx, toStderr, func(c Opened) error { return use(c.Transport) })
}

// With gives way to [Source.Use].
func (s Source) With(ctx context.Context, use func(Opened) error) error {
	if s.CTAPI != "" {
		brokenPipe := make(chan os.Signal, 1)
		signal.Notify(brokenPipe, syscall.SIGPIPE)
		defer signal.Stop(brokenPipe)
	}
	return s.Use(ctx, toStderr, use)
}

// Notice gives way to the slot's UI.
func (s *Slot) Notice(text string) { s.ui.Notice(report.Msg("%s", text)) }
