// Package site is what the parts of the page share. A part is a package with one
// function, Mount(*site.Site), that registers its routes. Package overview is a small example.
//
// # Routes
//
// [Site.Get] and [Site.Post] put a [Handler] behind the guard, which checks the
// token, Host and Origin. A GET changes nothing. A POST ends in [Request.Redirect]
// or [Request.Done], or shows its form again with [Request.Refuse]. An error that a
// handler returns becomes the error page, with its cause and its advice.
// [Request.Confirm] asks before a step that cannot be undone.
//
// # Files
//
// A name is relative to the working folder and has forward slashes. Every name
// from a request becomes a path through [Folder]: Path for a file, Tree for a folder,
// Batch for a batch. An order is read with [Folder.Settings], which confines its cells.
// [Request.Upload] takes a file in. The route
// /file?name= gives out papers, pictures and tables that hold no key, and
// [Request.HandOut] anything else.
//
// # Templates
//
// [Site.Views] reads a part's templates. Each page defines "title" and "content".
// It may define "head" for its own script or stylesheet (see [Site.Static]), and
// "trail" for the <li> links between the overview and itself. The layout shows the title
// as the heading. The file parts.html, if there is one, is read with every page of
// its part. Templates have these functions:
//
//	t "phrase %s" args   a phrase in the reader's language; its German is in report/german
//	say x                a message, error, verdict or report.Phrase as text
//	cause x, advice x    the two halves of a message or error; sentence capitalises one
//	counted n "card"     "1 card" or "2 cards"
//	number n, date t, moment t, lang
//	link "/card" "batch" .Name "iccsn" .ICCSN    an address with its query
//
// and the components of templates/components.html:
//
//	{{template "error" err}}  {{template "warning" message}}  {{template "success" message}}
//	{{template "verdict" v}}  {{template "paging" paging}}    {{template "job" state}}
//	{{template "file" name}}  {{template "upload-limit"}}  {{template "running" stateOrUse}}
//
// static/site.css lists its classes at the top, and static/site.js its attributes.
// Nothing is inline: the content security policy would block it.
//
// # Long work
//
// [Request.Start] runs a [Task] as a job of the server, and leads to a page with
// its progress. [Site.Go] is for work that has a page of its own. [Stream] keeps
// an element with the attribute data-live up to date. When the server ends, it cancels
// the context of all work and waits for it. Work at a card reader first takes it from [Readers].
package site
