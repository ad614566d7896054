package report_test

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"syscall"
	"testing"

	"github.com/tkpers/tkpers/internal/report"
)

const (
	buildIt               = "build %s first"
	theList report.Phrase = "the key list"
)

var terminal = report.NewWording(report.Phrases{buildIt: "run 'tkpers build %s'"}, report.Phrases{theList: "--keys"})

func TestTextIsMadeAtTheEdge(t *testing.T) {
	missing := report.Msg("%s is not a batch", "b").Advise(buildIt, "o.csv")
	for name, c := range map[string]struct {
		err                          error
		plain, worded, cause, advice string
	}{
		"advice": {
			missing, "b is not a batch: build o.csv first",
			"b is not a batch: run 'tkpers build o.csv'", "b is not a batch", "run 'tkpers build o.csv'",
		},
		"wrapped, with more advice": {
			report.Msg("card %d: %w", 7, missing).Advise("or give %v", theList),
			"card 7: b is not a batch: build o.csv first; or give the key list",
			"card 7: b is not a batch: run 'tkpers build o.csv'; or give --keys",
			"card 7: b is not a batch", "run 'tkpers build o.csv'; or give --keys",
		},
		"joined": {
			errors.Join(io.EOF, missing), "EOF\nb is not a batch: build o.csv first",
			"EOF\nb is not a batch: run 'tkpers build o.csv'", "EOF\nb is not a batch", "run 'tkpers build o.csv'",
		},
		"usage": {report.Usagef("%v is empty", theList), "the key list is empty", "--keys is empty", "--keys is empty", ""},
		"fault": {
			report.Fault{Row: 2, Column: theList, Value: "100%", Cause: report.Counted(2, "key")},
			`row 2, the key list, "100%": 2 keys`, `row 2, --keys, "100%": 2 keys`, `row 2, --keys, "100%": 2 keys`, "",
		},
		"foreign": {errors.New("50% full"), "50% full", "50% full", "50% full", ""},
	} {
		m := report.Of(c.err).In(terminal)
		got, want := [4]string{c.err.Error(), m.String(), m.Cause(), m.Advice()}, [4]string{c.plain, c.worded, c.cause, c.advice}
		if got != want {
			t.Errorf("%s:\ngot  %q\nwant %q", name, got, want)
		}
	}
}

func TestOnlyTheVerbWWraps(t *testing.T) {
	err := report.Errorf("%v, and then %w", io.EOF, report.Of(fs.ErrNotExist).Advise("look again"))
	if !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("%v does not wrap the argument of %%w", err)
	}
	if errors.Is(err, io.EOF) {
		t.Errorf("%v wraps the argument of %%v", err)
	}
}

func TestAMessageKeepsItsBytes(t *testing.T) {
	buffer := []byte{0x6A, 0x82}
	m := report.Msg("%X", buffer)
	clear(buffer)
	if got := m.String(); got != "6A82" {
		t.Errorf("got %s, want 6A82", got)
	}
}

func TestRowsAreWordedInJSON(t *testing.T) {
	faults := report.AllIn(terminal, []report.Fault{{Column: theList, Cause: report.Msg("empty").Advise(buildIt, "x")}})
	got, err := json.Marshal(faults)
	want := `[{"sheet":"","row":0,"column":"--keys","letter":"","value":"","cause":"empty: run 'tkpers build x'","kind":""}]`
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v\nwant %s", got, err, want)
	}
}

func TestTheZeroUIWorks(t *testing.T) {
	var ui report.UI
	ui.Notice(report.Msg("unheard"))
	ui.Warn(report.Msg("unheard"))
	ui.Report(report.Fault{})
	step := ui.Start(report.Msg("unseen"), 1)
	step.Add(1)
	step.End()
	if _, err := ui.Ask(context.Background(), report.Question{}); !errors.Is(err, report.ErrNobodyToAsk) {
		t.Errorf("got %v, want %v", err, report.ErrNobodyToAsk)
	}
}

// A windowsError has a text as Windows gives it.
type windowsError struct{}

func (windowsError) Error() string { return "Module not found." }
func (windowsError) Unwrap() error { return syscall.Errno(126) }

func TestASystemsSentenceLosesItsFullStop(t *testing.T) {
	for want, err := range map[string]error{
		"ct.dll: Module not found: give another":         windowsError{},
		"ct.dll: open a: Module not found: give another": &fs.PathError{Op: "open", Path: "a", Err: windowsError{}},
		"ct.dll: it leads to ..: give another":           errors.New("it leads to .."), //nolint:revive // the dots are the case
	} {
		if got := report.Msg("%s: %w", "ct.dll", err).Advise("give another").String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
