package site

import (
	"net/url"
	"strconv"
)

const pageField = "page"

// Paging is one page of a long list, for the component "paging".
type Paging struct {
	// Start and End slice the list.
	Start, End, Total int
	// Page counts from 1.
	Page, Pages int
	// The addresses are empty where they would lead to this page.
	First, Previous, Next, Last string
}

// Paging returns the page that the query asks for, of total items with size on a page. Its links keep the rest of the query.
func (r *Request) Paging(total, size int) Paging {
	asked, _ := strconv.Atoi(r.Value(pageField)) // anything else means the first
	p := Paging{Total: total, Pages: max(1, (total+size-1)/size)}
	p.Page = min(max(asked, 1), p.Pages)
	p.Start, p.End = (p.Page-1)*size, min(p.Page*size, total)
	address := func(page int) string {
		query := r.URL.Query()
		query.Del(noticeField)
		query.Set(pageField, strconv.Itoa(page))
		return (&url.URL{Path: r.URL.Path, RawQuery: query.Encode()}).String()
	}
	if p.Page > 1 {
		p.First, p.Previous = address(1), address(p.Page-1)
	}
	if p.Page < p.Pages {
		p.Next, p.Last = address(p.Page+1), address(p.Pages)
	}
	return p
}
