package main

import (
	"bytes"
	"testing"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
)

func TestAnswersComeFromAFileThatPowerShellHasSaved(t *testing.T) {
	cmd := &cobra.Command{}
	cmd.SetIn(bytes.NewReader(testenv.Redirected("123456\n654321\n")))
	ask := asker(cmd)
	for _, want := range []string{"123456", "654321"} {
		if got, err := ask(t.Context(), report.Question{Secret: true}); got != want || err != nil {
			t.Errorf("got %q and %v, want %q", got, err, want)
		}
	}
}
