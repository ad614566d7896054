package ocsp

import (
	"bytes"
	"encoding/base64"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"
)

func TestGET(t *testing.T) {
	ca := testCAs()[0]
	server := httptest.NewServer(ca.responder())
	defer server.Close()
	req := ca.request(serialGood, octets(slices.Concat(bytes.Repeat([]byte{0xFF}, 9), bytes.Repeat([]byte{0xFB, 0xEF, 0xBE, 0}, 5))))
	plain := base64.StdEncoding.EncodeToString(req.encode())
	if !strings.Contains(plain, "//") || !strings.Contains(plain, "+") {
		t.Fatalf("%s lacks the hard characters", plain)
	}
	for _, prefix := range []string{"/", "//", "/ocsp/", "/MEIw/egk/ocsp//"} {
		for _, text := range []string{plain, url.QueryEscape(plain), base64.RawURLEncoding.EncodeToString(req.encode())} {
			resp := must(server.Client().Do(must(http.NewRequestWithContext(t.Context(), http.MethodGet, server.URL+prefix+text, nil))))
			r, err := parseResponse(must(io.ReadAll(resp.Body)))
			_ = resp.Body.Close()
			if err != nil {
				t.Fatalf("%s%s: %v", prefix, text, err)
			}
			if r.singles[0].status != Good || !bytes.Equal(r.nonce, req.nonce) {
				t.Errorf("%s%s: got %v with the nonce %X, want good with %X", prefix, text, r.singles[0].status, r.nonce, req.nonce)
			}
			if got := resp.Header.Get("Content-Type"); got != responseType {
				t.Errorf("got the content type %q, want %q", got, responseType)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	ca := testCAs()[0]
	good := ca.request(serialGood, nil)
	signed := func(size int) []byte { // a request with a signature, which is ignored
		return sequence(good.encode()[2:], element(explicit(0), make([]byte, size)))
	}
	critical := element(explicit(2), sequence(sequence(objectID(oidCertHash), []byte{1, 1, 0xFF}, octets(nil))))
	for name, c := range map[string]struct {
		body []byte
		want error
	}{
		"signed":             {signed(1000), nil},
		"longest nonce":      {ca.request(serialGood, octets(make([]byte, maxNonce))).encode(), nil},
		"empty":              {nil, MalformedRequest},
		"text":               {[]byte("hello"), MalformedRequest},
		"cut":                {good.encode()[:30], MalformedRequest},
		"followed":           {append(good.encode(), 0), MalformedRequest},
		"too long":           {signed(maxMessage), MalformedRequest},
		"no certificate":     {request{}.encode(), MalformedRequest},
		"many certificates":  {request{ids: slices.Repeat(good.ids, maxQuestions+1)}.encode(), MalformedRequest},
		"long nonce":         {ca.request(serialGood, octets(make([]byte, maxNonce+1))).encode(), MalformedRequest},
		"empty nonce":        {ca.request(serialGood, octets(nil)).encode(), MalformedRequest},
		"critical extension": {sequence(sequence(sequence(sequence(good.ids[0].raw)), critical)), MalformedRequest},
		"another CA":         {testCAs()[1].request(serialGood, nil).encode(), Unauthorized},
		"failing lookup":     {ca.request(serialBroken, nil).encode(), InternalError},
	} {
		w := httptest.NewRecorder()
		ca.responder().ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/", bytes.NewReader(c.body)))
		if _, err := parseResponse(w.Body.Bytes()); !errors.Is(err, c.want) || w.Code != http.StatusOK {
			t.Errorf("%s: HTTP %d and %v, want %v", name, w.Code, err, c.want)
		}
	}
}

func TestSerialOfAnotherCAIsUnknown(t *testing.T) {
	ca, other := testCAs()[0], testCAs()[1]
	responder := ca.responder()
	responder.Authorities = append(responder.Authorities, other.Authority)
	r := must(parseResponse(responder.Respond(t.Context(), other.request(serialGood, nil).encode())))
	if s := r.singles[0]; s.status != Unknown || s.certHash != nil {
		t.Errorf("%v, with certHash %X", s.status, s.certHash)
	}
}

func FuzzParseRequest(f *testing.F) {
	f.Add(testCAs()[0].request(serialGood, octets([]byte("nonce"))).encode())
	f.Fuzz(func(t *testing.T, der []byte) {
		req, ok := parseRequest(der)
		if !ok {
			return
		}
		again, ok := parseRequest(req.encode())
		if !ok || !bytes.Equal(again.nonce, req.nonce) || !again.ids[0].equal(req.ids[0]) || !bytes.Contains(der, req.ids[0].raw) {
			t.Errorf("%X is read in two ways", der)
		}
	})
}
