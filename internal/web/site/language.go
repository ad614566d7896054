package site

import (
	"net/http"

	"golang.org/x/text/language"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/german"
)

// A Language is one that the page speaks.
type Language string

// The languages.
const (
	English Language = "en"
	German  Language = "de"
)

const (
	languageCookie = "tkpers-language"
	secondsOfYear  = 365 * 24 * 60 * 60
)

// Wording returns the page's wording in the language. It names no flag.
func (l Language) Wording() *report.Wording {
	if l == German {
		return german.Wording()
	}
	return nil
}

func (l Language) isKnown() bool { return l == English || l == German }

// languageOf returns the language that the user has chosen, or else the first of the browser's that the page speaks.
func languageOf(r *http.Request) Language {
	if cookie, err := r.Cookie(languageCookie); err == nil && Language(cookie.Value).isKnown() {
		return Language(cookie.Value)
	}
	wanted, _, _ := language.ParseAcceptLanguage(r.Header.Get("Accept-Language")) // a malformed header wants nothing
	for _, tag := range wanted {
		if base, _ := tag.Base(); Language(base.String()).isKnown() {
			return Language(base.String())
		}
	}
	return English
}

func switchLanguage(r *Request) error {
	if chosen := Language(r.Value("language")); chosen.isKnown() {
		http.SetCookie(r.Writer, &http.Cookie{
			Name: languageCookie, Value: string(chosen), Path: "/", MaxAge: secondsOfYear, HttpOnly: true, SameSite: http.SameSiteStrictMode,
		})
	}
	return r.Redirect(r.origin())
}
