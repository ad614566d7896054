package site

import (
	"html/template"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/tkpers/tkpers/internal/report"
)

// A speaker puts values into the words of one language.
type speaker struct {
	language Language
	folder   *Folder
}

func (s speaker) funcs() template.FuncMap {
	numbers := message.NewPrinter(language.Make(string(s.language)))
	return template.FuncMap{
		"t":        func(phrase string, args ...any) string { return s.say(report.Msg(phrase, args...)) },
		"counted":  func(n int, noun string) string { return s.say(report.Counted(n, noun)) },
		"say":      s.say,
		"cause":    func(value any) string { return s.folder.shorten(s.message(value).Cause()) },
		"advice":   func(value any) string { return s.folder.shorten(s.message(value).Advice()) },
		"sentence": s.sentence,
		"number":   func(n int) string { return numbers.Sprint(n) },
		"date":     s.date,
		"moment":   s.moment,
		"lang":     func() Language { return s.language },
		"link":     Link,

		"downloadable":   s.folder.Downloadable,
		"uploadLimit":    func() int { return UploadLimit },
		"uploadLimitMiB": func() int { return UploadLimit >> 20 },
		"tooLarge":       func() error { return errTooLarge },
	}
}

func (s speaker) say(value any) string { return s.folder.shorten(s.message(value).String()) }

func (s speaker) message(value any) report.Message {
	var m report.Message
	switch value := value.(type) {
	case nil:
	case report.Teller:
		m = value.Tell()
	case error:
		m = report.Of(value)
	default:
		m = report.Msg("%v", value)
	}
	return m.In(s.language.Wording())
}

func (s speaker) date(t time.Time) string {
	switch {
	case t.IsZero():
		return ""
	case s.language == German:
		return t.Format("02.01.2006")
	}
	return t.Format(time.DateOnly)
}

func (s speaker) moment(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return s.date(t.Local()) + t.Local().Format(" 15:04")
}

// sentence gives a text a capital and a full stop. A first word that may be the name of a file stays as it is.
func (s speaker) sentence(text string) string {
	if text == "" {
		return ""
	}
	word, _, _ := strings.Cut(text, " ")
	word = strings.TrimRight(word, ",:")
	isName := word == "tkpers" || word == "gematik"
	if !isName && !strings.ContainsFunc(word, func(r rune) bool { return !unicode.IsLower(r) }) && !s.folder.has(word) {
		first, size := utf8.DecodeRuneInString(text)
		text = string(unicode.ToUpper(first)) + text[size:]
	}
	if strings.TrimRight(text, ".?!") == text {
		text += "."
	}
	return text
}
