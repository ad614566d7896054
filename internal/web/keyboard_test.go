package web

import (
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/internal/testenv/pcscd"
)

// tabTo presses Tab until an element has the focus.
func (b *tab) tabTo(selector string) {
	b.t.Helper()
	const mostStops = 80
	b.waitFor(selector)
	for range mostStops {
		if evaluate[bool](b, "document.activeElement.matches("+literal(selector)+")") {
			return
		}
		b.press("\t")
	}
	b.t.Fatalf("Tab does not reach %s on %s", selector, b.address())
}

// typeInto goes to an element by Tab, and types there.
func (b *tab) typeInto(selector, keys string) {
	b.t.Helper()
	b.tabTo(selector)
	b.press(keys)
}

// enter goes to an element by Tab, presses Enter, and waits for the next page.
func (b *tab) enter(selector string) {
	b.t.Helper()
	b.tabTo(selector)
	evaluate[bool](b, "window.left = true")
	b.press("\r")
	b.waitUntil("!window.left")
}

func (b *tab) awaitFocus(selector string) {
	b.t.Helper()
	b.waitUntil("document.activeElement.matches(" + literal(selector) + ")")
}

func TestAWholeJobByKeyboard(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "chromium")
	pcscd.Run(t, func(t *testing.T, _ *pcscd.Daemon) { // the lab's form looks for readers
		b := startServer(t).newTab("de-DE")
		buildByKeyboard(b)
		rehearseByKeyboard(b)
		deliverByKeyboard(b)
		takeInByKeyboard(b)
	})
}

func buildByKeyboard(b *tab) {
	b.enter(`a[href="/orders/new"]`)
	b.typeInto("[name=kind]", kb.ArrowDown+kb.ArrowDown)
	b.awaitFocus("[value=provider]:checked")
	b.typeInto("#issuer-name", "Testkasse\t109500969\t00123")
	b.typeInto("#range-query", "aok bay")
	b.waitFor(".range")
	b.press(kb.ArrowDown + "\r")
	b.awaitFocus("#kvnr-prefix")
	b.enter("#create")
	b.enter("#build")
}

func rehearseByKeyboard(b *tab) {
	b.enter(`#steps a[href^="/rehearsal"]`)
	b.typeInto("#quick", " ")
	b.enter("#start")
	b.awaitStep("#tile-0", "put-in")
	b.typeInto("#tile-0 [value=contactless]", "\r")
	b.awaitFocus("#can")
	b.press(evaluate[string](b, element("#printed-can-0")+".value") + "\r")
	b.awaitStep("#tile-0", "take-out")
	b.awaitFocus("#tile-0 [value=pull]")
	b.typeInto("#end", "\r")
	b.waitFor("#ended")
	b.awaitFocus("#station")
	b.press("\t")
	b.awaitFocus("#clear")
	b.enter(`.trail a[href^="/batch"]`)
}

func deliverByKeyboard(b *tab) {
	b.enter(`#steps a[href^="/batch/images"]`)
	if evaluate[bool](b, element("#template")+".checkVisibility()") {
		b.t.Error("a template is offered for a kind of export that takes none")
	}
	b.enter("#start")
	b.screenshot("actions-images-question")
	b.enter("#confirm")
	b.waitFor("#job-ended .success")
	b.screenshot("actions-images-done")
	b.enter(`.actions a[href^="/batch?"]`)
	b.enter(`#steps a[href^="/batch/deliver"]`)
	b.enter("#start")
	b.screenshot("actions-deliver-question")
	b.enter("#confirm")
	b.waitForText(".files", "delivery-note.pdf")
}

func takeInByKeyboard(b *tab) {
	b.enter(`a[href="/lab"]`)
	b.enter("#to-set")
	b.typeInto("#from-reader", kb.ArrowDown)
	b.typeInto("#name", "Auftrag-batch-Images")
	b.typeInto("#set", kb.End)
	b.enter("#start")
	b.typeInto("#tester", "Erika Muster\r")
	b.waitFor("#reports")
	b.waitFor(".overall[data-result=pass]")
	b.screenshot("lab-set-passed")
}
