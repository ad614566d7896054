package web

import "testing"

func TestAnEmptyFolderOffersTheDemo(t *testing.T) {
	b := startServer(t).newTab("en")
	b.screenshot("overview-empty")
	b.follow("#demo")
	b.waitForText(".notice.success", "The demo set is ready")
	b.screenshot("overview-demo")
}
