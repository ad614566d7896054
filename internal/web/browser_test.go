package web

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/tkpers/tkpers/internal/testenv"
)

// patience is how long a tab waits for anything before its test fails.
const patience = time.Minute

// chromium is the one browser of all tests. The first tab starts it.
var chromium struct {
	once sync.Once
	ctx  context.Context
	err  error
	stop func()
}

func TestMain(m *testing.M) {
	status := m.Run()
	if chromium.stop != nil {
		chromium.stop()
	}
	os.Exit(status)
}

func browser(t *testing.T) context.Context {
	t.Helper()
	program := testenv.Program(t, "chromium")
	chromium.once.Do(func() {
		options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.DisableGPU,
			chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
			chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
			chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.WSURLReadTimeout(patience))
		allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
		ctx, cancel := chromedp.NewContext(allocator)
		chromium.ctx, chromium.err = ctx, chromedp.Do(ctx)
		chromium.stop = func() {
			cancel()
			release()
		}
	})
	check(t, chromium.err)
	return chromium.ctx
}

// A tab shows a server's page, 1024 pixels wide. Its methods take CSS selectors, and wait for what they need.
// A script's exception or anything that the security policy blocks fails the test.
type tab struct {
	t      *testing.T
	ctx    context.Context
	server *server
}

// newTab opens the overview in a browser that prefers language, such as "de-DE" or "en".
func (s *server) newTab(language string) *tab {
	t := s.t
	t.Helper()
	var mu sync.Mutex
	var complaints []string
	ctx, cancel := chromedp.NewContext(browser(t), chromedp.WithNewBrowserContext(), chromedp.WithListener(func(event any) {
		if complaint := complaintIn(event); complaint != "" {
			mu.Lock()
			defer mu.Unlock()
			complaints = append(complaints, complaint)
		}
	}))
	t.Cleanup(func() {
		cancel()
		mu.Lock()
		defer mu.Unlock()
		for _, complaint := range complaints {
			t.Errorf("the browser complains: %s", complaint)
		}
	})
	_, err := chromedp.Call(ctx, emulation.SetUserAgentOverride, emulation.SetUserAgentOverrideParams{UserAgent: "Chromium", AcceptLanguage: language})
	check(t, err)
	b := &tab{t, ctx, s}
	b.do(chromedp.EmulateViewport(1024, 768), chromedp.Navigate(s.site.URL()))
	return b
}

func complaintIn(event any) string {
	switch event := event.(type) {
	case *runtime.EventExceptionThrown:
		return fmt.Sprint(event.ExceptionDetails)
	case *log.EventEntryAdded:
		if event.Entry.Source == "security" {
			return event.Entry.Text
		}
	}
	return ""
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	check(b.t, chromedp.Do(ctx, steps...))
}

// evaluate returns the value of a JavaScript expression.
func evaluate[T any](b *tab, expression string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	check(b.t, err)
	return value
}

// waitUntil waits for a JavaScript expression to be true, even on a later page.
func (b *tab) waitUntil(expression string) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	condition := chromedp.Evaluate[bool](`document.readyState === "complete" && Boolean(` + expression + ")")
	for {
		holds, err := chromedp.Run(ctx, condition)
		if err == nil && holds {
			return
		}
		select {
		case <-ctx.Done():
			b.t.Fatalf("waited in vain for %s (%v) on %s:\n%s", expression, err, b.address(), evaluate[string](b, "document.body.innerText"))
		case <-time.After(20 * time.Millisecond):
		}
	}
}

func literal(text string) string {
	quoted, _ := json.Marshal(text) // a string cannot fail
	return string(quoted)
}

func element(selector string) string { return "document.querySelector(" + literal(selector) + ")" }

// open goes to an address of the server.
func (b *tab) open(address string) {
	b.t.Helper()
	b.do(chromedp.Navigate(b.server.base + address))
}

// address returns the path and query that the tab shows.
func (b *tab) address() string { return evaluate[string](b, "location.pathname + location.search") }

// waitFor waits until an element is visible.
func (b *tab) waitFor(selector string) {
	b.t.Helper()
	b.waitUntil(element(selector) + "?.checkVisibility()")
}

// waitForText waits until an element that matches has the text in it.
func (b *tab) waitForText(selector, text string) {
	b.t.Helper()
	b.waitUntil(fmt.Sprintf("[...document.querySelectorAll(%s)].some(e => e.innerText.includes(%s))", literal(selector), literal(text)))
}

func (b *tab) text(selector string) string {
	b.t.Helper()
	b.waitFor(selector)
	return strings.TrimSpace(evaluate[string](b, element(selector)+".innerText"))
}

func (b *tab) count(selector string) int {
	b.t.Helper()
	return evaluate[int](b, "document.querySelectorAll("+literal(selector)+").length")
}

// click clicks an element, and does not wait for what follows.
func (b *tab) click(selector string) {
	b.t.Helper()
	b.waitUntil(fmt.Sprintf("(e => e?.checkVisibility() && !e.disabled && (e.click(), true))(%s)", element(selector)))
}

// follow clicks a link or a form's button, and waits for the next page.
func (b *tab) follow(selector string) {
	b.t.Helper()
	b.waitUntil(fmt.Sprintf("(e => e?.checkVisibility() && !e.disabled && (window.left = true, e.click(), true))(%s)", element(selector)))
	b.waitUntil("!window.left")
}

// fill sets the value of a field or a list.
func (b *tab) fill(selector, value string) {
	b.t.Helper()
	b.waitUntil(fmt.Sprintf(`(e => e && (e.value = %s, ["input", "change"].every(name => e.dispatchEvent(new Event(name, {bubbles: true})))))(%s)`,
		literal(value), element(selector)))
}

// press types keys wherever the focus is. "\r" is Enter, and "\t" is Tab.
func (b *tab) press(keys string) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys))
}

// choose puts files into a file field.
func (b *tab) choose(selector string, paths ...string) {
	b.t.Helper()
	b.waitUntil(element(selector))
	b.do(chromedp.SetUploadFiles(chromedp.CSS(selector), paths))
}

// screenshot saves the whole page as name.png in the folder that TKPERS_SCREENSHOTS names, if it is set.
// In any case the page must fit its width, and every field must have a label.
func (b *tab) screenshot(name string) {
	b.t.Helper()
	b.waitUntil("true")
	if dir := os.Getenv("TKPERS_SCREENSHOTS"); dir != "" {
		picture, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
		check(b.t, err)
		check(b.t, os.MkdirAll(dir, 0o777))
		check(b.t, os.WriteFile(filepath.Join(dir, name+".png"), picture, 0o666))
	}
	if excess := evaluate[int](b, "document.documentElement.scrollWidth - document.documentElement.clientWidth"); excess > 0 {
		b.t.Errorf("%s is %d pixels wider than the window", name, excess)
	}
	const unlabelled = `[...document.querySelectorAll("input:not([type=hidden]), select, textarea")].filter(e => !e.labels.length && !e.ariaLabel).map(e => e.name)`
	if fields := evaluate[[]string](b, unlabelled); len(fields) > 0 {
		b.t.Errorf("%s has no label for %q", name, fields)
	}
}
