// Package orders is the part of the page that starts an order, shows its faults, and builds it.
package orders

import (
	"embed"
	"html/template"

	"github.com/tkpers/tkpers/internal/web/site"
)

//go:embed *.html *.css *.js
var files embed.FS

type part struct {
	site                      *site.Site
	form, order, askToReplace site.Page
	waiting                   waitingRoom
}

// Mount registers the pages of orders.
func Mount(s *site.Site) {
	views := s.Views(files, template.FuncMap{"label": label})
	p := &part{site: s, form: views.Page("new.html"), order: views.Page("order.html"), askToReplace: views.Page("replace.html")}
	s.Static("orders", files)
	s.Get("/orders/new", p.showForm)
	s.Post("/orders/new", p.create)
	s.Get("/orders/ranges", p.findRanges)
	s.Post("/orders/upload", p.uploadOrder)
	s.Get("/orders/replace", p.ask)
	s.Post("/orders/replace", p.answer)
	s.Get("/order", p.withOrder(p.show))
	s.Get("/order/live", p.withOrder(p.stream))
	s.Get("/order/marked", p.withOrder(p.giveMarked))
	s.Post("/order/upload", p.withOrder(p.uploadEdited))
	s.Post("/order/files", p.withOrder(p.uploadFiles))
	s.Post("/order/build", p.withOrder(p.build))
}
