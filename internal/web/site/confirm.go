package site

import (
	"maps"
	"net/url"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

const confirmedField = "confirmed"

// A Confirmation asks before a step is taken.
type Confirmation struct {
	// Title is the question, Text what will happen, and Action the label of the button.
	Title, Text, Action report.Message
	// Final adds that the step cannot be undone.
	Final bool
	// Back is where declining leads.
	Back string
}

// Confirmed reports whether the form comes from [Request.Confirm].
func (r *Request) Confirmed() bool { return r.PostFormValue(confirmedField) != "" }

// Confirm shows the question. Its button sends the same form again, but without
// files and without fields whose names end in "pin" or "secret".
func (r *Request) Confirm(c Confirmation) error {
	fields := maps.Clone(r.PostForm)
	maps.DeleteFunc(fields, func(name string, _ []string) bool {
		return name == confirmedField || strings.HasSuffix(name, "pin") || strings.HasSuffix(name, "secret")
	})
	c.Back = local(c.Back)
	return r.Render(r.Site.views.Page("confirm.html"), struct {
		Confirmation
		Address string
		Fields  url.Values
	}{c, r.URL.RequestURI(), fields})
}
