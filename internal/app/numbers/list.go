package numbers

import (
	"bufio"
	"context"
	"fmt"
	"io"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/kvnr"
)

// A List is a run of new numbers that is known not to run out. It holds none
// of them in memory, and can be written once.
type List struct {
	field string
	count uint64
	next  func() (string, error)
}

// ICCSNs returns count test ICCSNs of an issuer, from the serial number first.
func ICCSNs(issuerID string, first, count uint64) (List, error) {
	if issuerID == "" {
		return List{}, report.Usagef("name the issuer with %s", option.IssuerID)
	}
	issuer, err := iccsn.ParseIssuer(issuerID)
	if err != nil {
		return List{}, report.Usagef("%s %s: %w", option.IssuerID, issuerID, err)
	}
	if _, err := iccsn.New(issuer, first); err != nil {
		return List{}, err
	}
	if left := iccsn.MaxSerial - first + 1; count > left {
		return List{}, report.Msg("the serial numbers from %d run out after %d of %d", first, left, count).Advise("start lower or ask for fewer")
	}
	serial := first
	return List{"iccsn", count, func() (string, error) {
		n, err := iccsn.New(issuer.Test(), serial)
		serial++
		return n.String(), err
	}}, nil
}

// KVNRs returns the first count allowed KVNRs that start with prefix. If there
// are fewer, the error wraps [kvnr.ErrExhausted].
func KVNRs(ctx context.Context, prefix string, count uint64) (List, error) {
	if prefix == "" {
		return List{}, report.Usagef("say with %s how the numbers start", option.KVNRPrefix)
	}
	trial, err := kvnr.NewSequence(prefix)
	if err != nil {
		return List{}, report.Usagef("%s %s: %w", option.KVNRPrefix, prefix, err)
	}
	for found := range count {
		if err := ctx.Err(); err != nil {
			return List{}, err
		}
		if _, err := trial.Next(); err != nil {
			return List{}, report.Msg("after %d of %d, %w", found, count, err).Advise("shorten the prefix or ask for fewer")
		}
	}
	sequence, err := kvnr.NewSequence(prefix)
	return List{"kvnr", count, func() (string, error) {
		number, err := sequence.Next()
		return string(number), err
	}}, err
}

// Write prints one number a line. A table has no header, so that a shell can
// use it as it is.
func (l List) Write(ctx context.Context, w io.Writer, format report.Format) error {
	head, item, between, tail := "", "%s\n", "", ""
	switch format {
	case report.CSV:
		head = l.field + "\n"
	case report.JSON:
		head, item, between, tail = "[", "\n  {\""+l.field+"\": %q}", ",", "\n]\n"
	}
	out := bufio.NewWriter(w)
	fmt.Fprint(out, head)
	for i := range l.count {
		if err := ctx.Err(); err != nil {
			return err
		}
		number, err := l.next()
		if err != nil {
			return err
		}
		if i > 0 {
			fmt.Fprint(out, between)
		}
		if _, err := fmt.Fprintf(out, item, number); err != nil {
			return err
		}
	}
	fmt.Fprint(out, tail)
	return out.Flush()
}
