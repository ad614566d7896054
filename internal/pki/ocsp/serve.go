package ocsp

import (
	"context"
	"encoding/base64"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/sys/listen"
)

const (
	maxHeader = 8 << 10 // bytes, with the URL of a GET
	// maxPrefix bounds the slashes that may stand before the request in a GET's path.
	maxPrefix = 16
)

// Serve answers over HTTP until ctx ends, which is not an error.
func (r *Responder) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{Handler: r, ReadTimeout: timeout, WriteTimeout: 2 * timeout, MaxHeaderBytes: maxHeader}
	return listen.Serve(ctx, server, listener)
}

// ServeHTTP answers POST and GET on any path (RFC 6960 A.1). It must not sit
// behind a ServeMux, which would redirect a GET with "//" in its base64.
func (r *Responder) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	var der []byte
	switch req.Method {
	case http.MethodGet, http.MethodHead:
		der = requestInPath(req.URL.Path)
	case http.MethodPost:
		if body, err := io.ReadAll(http.MaxBytesReader(w, req.Body, maxMessage)); err == nil {
			der = body
		}
	default:
		w.Header().Set("Allow", "GET, HEAD, POST")
		http.Error(w, "This is an OCSP responder: use GET or POST.", http.StatusMethodNotAllowed)
		return
	}
	ctx, cancel := context.WithTimeout(req.Context(), timeout)
	defer cancel()
	answer := r.Respond(ctx, der)
	w.Header().Set("Content-Type", responseType)
	w.Header().Set("Content-Length", strconv.Itoa(len(answer)))
	w.Header().Set("Cache-Control", "no-store")
	_, _ = w.Write(answer) // a client that has left needs no answer
}

// requestInPath returns the request at the end of an unescaped path, or nil.
// Since base64 has slashes too, any slash may be the one that ends the prefix.
func requestInPath(path string) []byte {
	path = strings.NewReplacer(" ", "+", "-", "+", "_", "/").Replace(strings.TrimRight(path, "="))
	for range maxPrefix {
		_, path, _ = strings.Cut(path, "/")
		if der, err := base64.RawStdEncoding.DecodeString(path); err == nil {
			if _, ok := parseRequest(der); ok {
				return der
			}
		}
	}
	return nil
}
