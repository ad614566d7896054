package status

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/german"
	"github.com/tkpers/tkpers/internal/report/paper"
)

func rowsOf(t paper.Table) string {
	var rows []report.Message
	for _, r := range t.Rows {
		rows = append(rows, report.List("|", r.Cells))
	}
	return german.Wording().Text(report.List("\n", rows))
}

func TestEachTryCountsOnce(t *testing.T) {
	s := shift{last: map[iccsn.ICCSN]try{}}
	add := func(run int64, reader string, serial uint64, code journal.Code, results ...journal.Result) {
		n, _ := iccsn.New("88123", serial)
		for _, result := range results {
			s.add(journal.Entry{Run: journal.Run{Began: time.Unix(run, 0)}, ICCSN: n, Action: journal.Write, Reader: reader, Result: result, Code: code})
		}
	}
	add(1, "A", 1, journal.Removed, journal.Started, journal.Failed)
	add(1, "B", 1, "", journal.Started, journal.Started, journal.Done)
	add(1, "B", 2, "", journal.Reserved, journal.Seen, journal.Started) // and then a crash
	add(2, "A", 2, journal.Skipped, journal.Started, journal.Incomplete)
	add(2, "A", 1, "", journal.Started, journal.Done)
	add(2, "A", 9, journal.NotInBatch, journal.TurnedAway)

	want := "1|A|0|0|1|0\n1|B|1|0|1|0\n1|alle|1|0|2|0\n2|A|1|1|0|1\nalle|A|1|1|1|1\nalle|B|1|0|1|0\nalle|alle|2|1|2|1"
	if got := rowsOf(s.tallyTable()); got != want {
		t.Errorf("totals:\n%s\nwant:\n%s", got, want)
	}
	want = "1|80276881230000000001|die Karte wurde zu früh gezogen|Fertig\n2|80276881230000000002|der Vorgang wurde begonnen und hat kein Ergebnis|Unvollständig"
	if got := rowsOf(s.secondTable()); got != want {
		t.Errorf("second tries:\n%s\nwant:\n%s", got, want)
	}
}

func TestTheTableFitsATerminalAndLosesNothing(t *testing.T) {
	var out strings.Builder
	long := Card{Name: "Dr. " + strings.Repeat("ß", 45) + " von Übel", Category: "082", State: journal.StateIncomplete, Reason: report.Msg("%s", strings.Repeat("why ", 60))}
	if err := (Cards{long}).WriteTable(&out, nil); err != nil {
		t.Fatal(err)
	}
	text := out.String()
	for line := range strings.SplitSeq(text, "\n") {
		if width(line) > 80 {
			t.Errorf("too long: %s", line)
		}
	}
	if got := fmt.Sprint(strings.Count(text, "ß"), strings.Count(text, "why"), strings.Count(text, "Übel")); got != "45 60 1" {
		t.Errorf("something is lost in:\n%s", text)
	}
}
