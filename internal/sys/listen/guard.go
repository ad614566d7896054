package listen

import (
	"net"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
)

// privateDomains are not for sale, so no web page can have a name below them.
var privateDomains = []string{".internal", ".local", ".localhost"}

// Admits reports whether a request with this Host header is meant for a server
// at a. It is false for a name that a web page may have made resolve to the
// server (DNS rebinding). The port does not count, since it may be forwarded.
// Beyond loopback the server may go by any number, by the name in a, and by the
// names of a private network, such as that of its container.
func (a Address) Admits(host string) bool {
	name := strings.ToLower((&url.URL{Host: host}).Hostname())
	ip := net.ParseIP(name)
	if a.Loopback() {
		return name == "localhost" || ip.IsLoopback()
	}
	domain := path.Ext(name)
	return ip != nil || strings.EqualFold(name, a.Host) || domain == "" || slices.Contains(privateDomains, domain)
}

// FromBrowser reports whether a request has a header that browsers set, and
// that a page cannot take off.
func FromBrowser(r *http.Request) bool {
	for name, values := range r.Header {
		// Node's fetch sends this one header. A browser sends it only with Sec-Fetch-Site.
		if name == "Sec-Fetch-Mode" && slices.Equal(values, []string{"cors"}) {
			continue
		}
		if name == "Origin" || strings.HasPrefix(name, "Sec-Fetch-") {
			return true
		}
	}
	return false
}
