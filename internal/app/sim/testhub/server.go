package testhub

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/listen"
)

// A server guards the routes of a terminal, and puts their results into JSON.
type server struct {
	terminal *terminal
	address  listen.Address
	wording  *report.Wording
	mux      *http.ServeMux
}

func newServer(t *terminal, address listen.Address, wording *report.Wording) *server {
	s := &server{t, address, wording, http.NewServeMux()}
	for pattern, route := range s.routes() {
		s.mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			a, err := route(r)
			if err != nil {
				a = s.failure(err)
			}
			a.send(w)
		})
	}
	return s
}

// maxBody is eight times the size of gematik's largest image.
const maxBody = 2 << 20

func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	r.Body = http.MaxBytesReader(w, r.Body, maxBody)
	switch {
	case listen.FromBrowser(r):
		s.failure(refusal{http.StatusForbidden, report.Msg("the terminal takes no request from a browser")}).send(w)
	case !s.address.Admits(r.Host):
		s.failure(refusal{http.StatusForbidden, report.Msg("the request is meant for the host %q", r.Host).Advise("use the address that tkpers has printed")}).send(w)
	default:
		s.mux.ServeHTTP(w, r)
	}
}

// An answer has an HTTP status, and a value for its JSON or nil.
type answer struct {
	status int
	body   any
}

func ok(body any) (answer, error) { return answer{http.StatusOK, body}, nil }

var noContent = answer{status: http.StatusNoContent}

func (a answer) send(w http.ResponseWriter) {
	if a.body == nil {
		w.WriteHeader(a.status)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(a.status)
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(a.body) // a client that has left needs no answer
}

// A refusal is an error for which the request is to blame.
type refusal struct {
	status int
	report.Message
}

func badRequest(err error) error { return refusal{http.StatusBadRequest, report.Of(err)} }

// failure words an error as Testhub's GlobalExceptionHandler does.
func (s *server) failure(err error) answer {
	r := refusal{http.StatusInternalServerError, report.Of(err)}
	errors.As(err, &r)
	name := strings.ToUpper(strings.ReplaceAll(http.StatusText(r.status), " ", "_"))
	return answer{r.status, struct {
		Error   string `json:"error"`
		Message string `json:"message"`
	}{fmt.Sprint(r.status, " ", name), s.wording.Text(r.Message)}}
}

func readBody(r *http.Request) ([]byte, error) {
	body, err := io.ReadAll(r.Body)
	switch {
	case errors.As(err, new(*http.MaxBytesError)):
		return nil, refusal{http.StatusRequestEntityTooLarge, report.Msg("a request may have at most %d bytes", maxBody)}
	case err != nil:
		return nil, badRequest(err)
	}
	return body, nil
}
