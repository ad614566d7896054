package sim

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/report"
)

const readGDO, sampleGDO = "00B0820000", "5A0A802768812300000000019000\n"

// piped returns the sample card's answers to the input, and the number of warnings.
func piped(t *testing.T, input string) (output string, warnings int) {
	t.Helper()
	var answers strings.Builder
	ui := report.UI{OnWarning: func(report.Message) { warnings++ }}
	if err := pipe(t.Context(), must(sample().Card(Options{})), strings.NewReader(input), &answers, ui); err != nil {
		t.Fatal(err)
	}
	return answers.String(), warnings
}

func TestLinesOfAPipe(t *testing.T) {
	longest := "00D6000000FFFF" + strings.Repeat(" 00", 0xFFFF+2)
	for name, c := range map[string]struct {
		input, want string
		warnings    int
	}{
		"CRLF":                {readGDO + "\r\n" + readGDO + "\r\n", sampleGDO + sampleGDO, 0},
		"no last line end":    {"00b0820000", sampleGDO, 0},
		"byte order mark":     {byteOrderMark + readGDO + "\n", sampleGDO, 0},
		"empty lines":         {"\n \t\r\n" + readGDO + "\n\n", sampleGDO, 0},
		"not commands":        {"00B082000\nreset\n00B082\n\x00\xFF\n" + readGDO, sampleGDO, 4},
		"a wrong Lc":          {"00A4040C07D276\n", "6700\n", 0},
		"the longest command": {longest + "\n" + readGDO, "6700\n" + sampleGDO, 0},
		"one byte more":       {longest + "00\n" + readGDO, sampleGDO, 1},
		"past the buffer":     {strings.Repeat(" ", 3*maxLine) + readGDO + "\n" + readGDO, sampleGDO, 1},
		"unended, too long":   {strings.Repeat("0", maxLine), "", 1},
	} {
		if got, warnings := piped(t, c.input); got != c.want || warnings != c.warnings {
			t.Errorf("%s: got %q with %d warnings, want %q with %d", name, got, warnings, c.want, c.warnings)
		}
	}
}

func TestAPipeAnswersAtOnceAndEndsWithItsContext(t *testing.T) {
	commands, host := io.Pipe()
	defer host.Close()
	answers, card := io.Pipe()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	ended := make(chan error)
	go func() { ended <- pipe(ctx, must(sample().Card(Options{})), commands, card, report.UI{}) }()
	lines := bufio.NewReader(answers)
	for range 2 {
		fmt.Fprintln(host, readGDO)
		if got := must(lines.ReadString('\n')); got != sampleGDO {
			t.Errorf("got %q, want %q", got, sampleGDO)
		}
	}
	stop()
	if err := <-ended; err != nil {
		t.Error(err)
	}
}

func FuzzPipe(f *testing.F) {
	for _, seed := range []string{readGDO + "\r\n", "00 a4 04 0c\nzz\n\n00", byteOrderMark + "80200002"} {
		f.Add(seed)
	}
	wellFormed := regexp.MustCompile(`\A(([0-9A-F]{2}){2,}\n)*\z`)
	f.Fuzz(func(t *testing.T, input string) {
		output, warnings := piped(t, input)
		lines := 0
		for line := range strings.Lines(input) {
			if strings.TrimSpace(strings.TrimPrefix(line, byteOrderMark)) != "" {
				lines++
			}
		}
		if !wellFormed.MatchString(output) || strings.Count(output, "\n")+warnings != lines {
			t.Errorf("%d lines give %d warnings and %q", lines, warnings, output)
		}
	})
}
