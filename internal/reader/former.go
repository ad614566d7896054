package reader

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
)

// This file holds former forms, each until its last caller has switched.

var toStderr = report.UI{OnNotice: func(m report.Message) { fmt.Fprintln(os.Stderr, report.Printable(m.String())) }}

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
