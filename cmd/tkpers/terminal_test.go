package main

import (
	"bufio"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tkpers/tkpers/internal/testenv"
)

// startServer is the script command "serve ARG...". It runs tkpers until the
// script ends, and sets $URL to the address on loopback that it prints.
func startServer(ts *testscript.TestScript, _ bool, args []string) {
	server := exec.Command("tkpers", args...)
	server.Dir = ts.MkAbs(".")
	stdout, err := server.StdoutPipe()
	ts.Check(err)
	ts.Check(server.Start())
	ts.Defer(func() {
		_ = server.Process.Kill() // Windows has no gentler way
		_ = server.Wait()
	})
	line, err := bufio.NewReader(stdout).ReadString('\n')
	if !strings.HasPrefix(line, "http://127.0.0.1:") {
		ts.Fatalf("the server printed %q: %v", line, err)
	}
	ts.Setenv("URL", strings.TrimSpace(line))
}

// request is the script command "request STATUS METHOD PATH [BODY [NAME VALUE]]". It asks
// the server at $URL, with one header, and prints the answer. A body of @FILE is that file.
func request(ts *testscript.TestScript, _ bool, args []string) {
	args = append(args, "", "", "")
	status, method, path, body, name, value := args[0], args[1], args[2], args[3], args[4], args[5]
	if file, isFile := strings.CutPrefix(body, "@"); isFile {
		body = ts.ReadFile(file)
	}
	r, err := http.NewRequest(method, ts.Getenv("URL")+path, strings.NewReader(body))
	ts.Check(err)
	if name == "Host" {
		r.Host = value
	} else if name != "" {
		r.Header.Set(name, value)
	}
	answer, err := http.DefaultClient.Do(r)
	ts.Check(err)
	defer answer.Body.Close()
	_, err = io.Copy(ts.Stdout(), answer.Body)
	ts.Check(err)
	if strconv.Itoa(answer.StatusCode) != status {
		ts.Fatalf("status %d, want %s", answer.StatusCode, status)
	}
}

func TestTheGuidesRecipeForCI(t *testing.T) {
	t.Parallel()
	if runtime.GOOS == "windows" {
		t.Skip("the recipe is for a Unix shell")
	}
	testenv.Program(t, "curl")
	guide, err := os.ReadFile("../../docs/developer.md")
	if err != nil {
		t.Fatal(err)
	}
	recipe := regexp.MustCompile("(?s)## Virtual cards in your CI\n.*?```sh\n(.*?)```.*?```text\n(.*?)```").FindStringSubmatch(string(guide))
	if recipe == nil {
		t.Fatal("the guide lacks the recipe, or what it prints")
	}
	var stderr strings.Builder
	shell := exec.CommandContext(t.Context(), testenv.Program(t, "sh"), "-ec", recipe[1])
	shell.Dir, shell.Env, shell.Stderr = t.TempDir(), append(os.Environ(), "no_proxy=127.0.0.1"), &stderr
	if got, err := shell.Output(); err != nil || string(got) != recipe[2] {
		t.Errorf("got %v and:\n%swant:\n%sstandard error:\n%s", err, got, recipe[2], &stderr)
	}
}
