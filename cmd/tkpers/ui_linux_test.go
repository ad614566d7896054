package main

import (
	"bufio"
	"net/http"
	"net/http/cookiejar"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestUIOpensTheBrowserAndEndsOnASignal(t *testing.T) {
	dir := t.TempDir()
	opened := filepath.Join(dir, "opened")
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	must(syscall.Mkfifo(opened, 0o600))
	must(os.WriteFile(filepath.Join(dir, "xdg-open"), []byte("#!/bin/sh\nprintf %s \"$1\" >'"+opened+"'\n"), 0o700))
	cmd := exec.CommandContext(t.Context(), "tkpers", "ui", dir)
	cmd.Env = append(os.Environ(), "PATH="+dir)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	stdout, err := cmd.StdoutPipe()
	must(err)
	must(cmd.Start())
	printed, err := bufio.NewReader(stdout).ReadString('\n')
	must(err)
	given, err := os.ReadFile(opened)
	must(err)

	for _, address := range []string{strings.TrimSpace(printed), string(given)} {
		jar, err := cookiejar.New(nil)
		must(err)
		answer, err := (&http.Client{Jar: jar}).Get(address)
		must(err)
		must(answer.Body.Close())
		if answer.StatusCode != http.StatusOK || !strings.HasPrefix(address, "http://127.0.0.1:") {
			t.Errorf("%s: got status %d, want 200 on loopback", address, answer.StatusCode)
		}
	}
	must(cmd.Process.Signal(syscall.SIGTERM))
	must(cmd.Wait())
	_, token, _ := strings.Cut(strings.TrimSpace(printed), "token=")
	if elsewhere := stderr.String() + string(given); strings.Contains(elsewhere, token) {
		t.Errorf("got the token in %q, want it on standard output only", elsewhere)
	}
}
