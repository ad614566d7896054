package site

import (
	"crypto/rand"
	"net/url"
	"sync"

	"github.com/tkpers/tkpers/internal/report"
)

const (
	noticeField = "notice"
	keptNotices = 64
)

// A notice stands at the top of the page to which a form leads.
type notice struct {
	id       string
	Done     report.Message
	Warnings []report.Message
	Err      error
}

// notices are the latest ones. An address has only the ID, so no link can put words on a page.
type notices struct {
	mu     sync.Mutex
	latest []*notice
}

func (n *notices) add(added *notice) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.latest = append(n.latest[max(0, len(n.latest)-keptNotices):], added)
}

func (n *notices) find(id string) *notice {
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, kept := range n.latest {
		if kept.id == id {
			return kept
		}
	}
	return nil
}

// Done leads to a page, which says at its top what has been done.
func (r *Request) Done(address string, what report.Message, warnings ...report.Message) error {
	return r.Redirect(r.Site.notices.attach(address, notice{Done: what, Warnings: warnings}))
}

// Failed leads to a page, which shows the error at its top.
func (r *Request) Failed(address string, err error) error {
	return r.Redirect(r.Site.notices.attach(address, notice{Err: err}))
}

// attach returns the address at which a page shows the notice.
func (n *notices) attach(address string, shown notice) string {
	target, err := url.Parse(address)
	if err != nil {
		target = &url.URL{Path: "/"}
	}
	shown.id = rand.Text()[:10]
	n.add(&shown)
	query := target.Query()
	query.Set(noticeField, shown.id)
	target.RawQuery = query.Encode()
	return target.String()
}
