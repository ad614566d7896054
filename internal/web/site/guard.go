package site

import (
	"crypto/rand"
	"crypto/subtle"
	"net"
	"net/http"
	"path"
	"strings"
	"sync/atomic"

	"github.com/tkpers/tkpers/internal/report"
)

const tokenField = "token"

// securityHeaders go with every answer. A stricter Referrer-Policy would hide the Origin of our own forms.
var securityHeaders = map[string]string{
	"Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; " +
		"connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
	"Cross-Origin-Opener-Policy":   "same-origin",
	"Cross-Origin-Resource-Policy": "same-origin",
	"Referrer-Policy":              "same-origin",
	"X-Content-Type-Options":       "nosniff",
	"Cache-Control":                "no-store",
}

var (
	errForeign = report.Msg("this request comes from another site, or is meant for one").Advise("open the address that tkpers has printed")
	errNoToken = report.Msg("this browser has not been let in, or tkpers has been started again").Advise("open the address that tkpers has printed")
)

// A guard keeps other sites and other users out.
type guard struct {
	address, token string
	// ticket lets one browser in, and is then used up.
	ticket     string
	ticketUsed *atomic.Bool
}

func newGuard(address string) guard {
	return guard{address: address, token: rand.Text(), ticket: rand.Text(), ticketUsed: new(atomic.Bool)}
}

// ServeHTTP passes a request through the guard to its handler.
func (s *Site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	for name, value := range securityHeaders {
		w.Header().Set(name, value)
	}
	g := s.guard
	switch {
	case !g.isOwnHost(r.Host) || hasForeignOrigin(r):
		s.turnAway(w, r, http.StatusForbidden, errForeign)
	case strings.HasPrefix(r.URL.Path, staticPrefix) && path.Clean(r.URL.Path) == r.URL.Path && r.Method == http.MethodGet:
		s.static.ServeHTTP(w, r)
	case r.Method == http.MethodGet && g.admits(r.URL.Query().Get(tokenField)):
		g.letIn(w, r)
	case isFromOtherSite(r):
		s.turnAway(w, r, http.StatusForbidden, errForeign)
	case !g.hasCookie(r):
		s.turnAway(w, r, http.StatusUnauthorized, errNoToken)
	default:
		s.mux.ServeHTTP(w, r)
	}
}

// turnAway shows a page that tells nothing of the folder.
func (s *Site) turnAway(w http.ResponseWriter, r *http.Request, status int, why report.Message) {
	request := s.newRequest(w, r)
	request.stranger = true
	request.showError(status, why)
}

func (g guard) port() string {
	_, port, _ := net.SplitHostPort(g.address) // it is that of a listener
	return port
}

// isOwnHost refuses a foreign name that has been made to resolve to loopback.
func (g guard) isOwnHost(host string) bool {
	if _, _, err := net.SplitHostPort(host); err != nil {
		host += ":80"
	}
	return host == g.address || strings.EqualFold(host, "localhost:"+g.port())
}

func hasForeignOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	return origin != "" && origin != "http://"+r.Host
}

// isFromOtherSite also holds for another port of this machine, to which a strict cookie is no barrier.
func isFromOtherSite(r *http.Request) bool {
	from := r.Header.Get("Sec-Fetch-Site")
	return from == "cross-site" || from == "same-site"
}

func same(text, secret string) bool {
	return subtle.ConstantTimeCompare([]byte(text), []byte(secret)) == 1
}

func (g guard) admits(text string) bool {
	return same(text, g.token) || same(text, g.ticket) && g.ticketUsed.CompareAndSwap(false, true)
}

// cookieName has the port, since all ports of a host share their cookies.
func (g guard) cookieName() string { return "tkpers-" + g.port() }

func (g guard) hasCookie(r *http.Request) bool {
	for _, cookie := range r.CookiesNamed(g.cookieName()) {
		if same(cookie.Value, g.token) {
			return true
		}
	}
	return false
}

// letIn turns the token into a cookie, and takes it out of the address.
func (g guard) letIn(w http.ResponseWriter, r *http.Request) {
	http.SetCookie(w, &http.Cookie{Name: g.cookieName(), Value: g.token, Path: "/", HttpOnly: true, SameSite: http.SameSiteStrictMode})
	http.Redirect(w, r, without(r.URL, tokenField), http.StatusSeeOther)
}
