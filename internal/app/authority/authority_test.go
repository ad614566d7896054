package authority_test

import (
	"context"
	"errors"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/app/authority"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
)

func TestRevokeRefusesTheSelectionOfEverything(t *testing.T) {
	_, err := authority.Revoke(t.Context(), authority.RevokeOptions{Dir: "pki", Selections: []pki.Selection{{}}}, report.UI{})
	if !errors.As(err, new(report.UsageError)) {
		t.Errorf("got %v, want a usage error", err)
	}
}

func TestServeReportsItsAddressAndLogsThroughTheUI(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "pki")
	if err := authority.Init(t.Context(), authority.InitOptions{Dir: dir}, report.UI{}); err != nil {
		t.Fatal(err)
	}
	events, notices, ended := make(chan report.Event, 1), make(chan report.Message, 1), make(chan error, 1)
	ui := report.UI{OnEvent: func(e report.Event) { events <- e }, OnNotice: func(m report.Message) { notices <- m }}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	go func() {
		ended <- authority.Serve(ctx, authority.ServeOptions{Dir: dir, Listen: "0", LogAnswers: true}, ui)
	}()

	var url string
	select {
	case listening := <-events:
		url = listening.Cells()[0]
	case err := <-ended:
		t.Fatal(err)
	}
	if !strings.HasPrefix(url, "http://127.0.0.1:") {
		t.Fatalf("got the URL %s, want one on loopback", url)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		t.Fatal(err)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if got := (<-notices).String(); !strings.Contains(got, "malformedRequest") {
		t.Errorf("got the notice %q, want malformedRequest", got)
	}
	stop()
	if err := <-ended; err != nil {
		t.Error(err)
	}
}
