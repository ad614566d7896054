package site

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"sync"
	"time"
)

const (
	// lookAgain is how soon a stream notices a change that nobody signals, such as a saved file.
	lookAgain = time.Second
	// settle gathers the changes that follow each other closely.
	settle = 50 * time.Millisecond
)

// A Signal tells streams that something has changed. Its zero value is ready.
type Signal struct {
	mu   sync.Mutex
	next chan struct{}
}

// Notify wakes all who wait.
func (s *Signal) Notify() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.next != nil {
		close(s.next)
		s.next = nil
	}
}

// Next returns a channel that the next Notify closes. That of a nil Signal is never closed.
func (s *Signal) Next() <-chan struct{} {
	if s == nil {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.next == nil {
		s.next = make(chan struct{})
	}
	return s.next
}

// Stream answers the address in an element's data-live with server-sent events.
// It fills the template block of a page with what load returns, and sends it whenever it differs.
// It looks once a second, and at each signal of changed, which may be nil. An error of load takes the block's place.
//
// A browser has only six connections to a server, so a page should have one live element.
func Stream[T any](r *Request, page Page, block string, changed *Signal, load func() (T, error)) error {
	r.Writer.Header().Set("Content-Type", "text/event-stream")
	var sent []byte
	for first := true; ; first = false {
		next := changed.Next()
		html, err := fill(r.Language, page, block, load)
		if err != nil {
			return err
		}
		if first || !bytes.Equal(html, sent) {
			sendEvent(r.Writer, html)
			sent = html
		}
		select {
		case <-r.Context().Done():
			return nil
		case <-r.Site.Ending():
			return nil
		case <-next:
			time.Sleep(settle)
		case <-time.After(lookAgain):
		}
	}
}

func fill[T any](language Language, page Page, block string, load func() (T, error)) (html []byte, err error) {
	data, err := load()
	if err == nil {
		html, err = page.execute(language, block, data)
	}
	if err != nil {
		return page.execute(language, "error", err)
	}
	return html, nil
}

// sendEvent sends HTML as a JSON string, which is one line. If that fails, the request's context ends.
func sendEvent(w http.ResponseWriter, html []byte) {
	fmt.Fprint(w, "data: ")
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(string(html))
	fmt.Fprint(w, "\n")
	_ = http.NewResponseController(w).Flush()
}
