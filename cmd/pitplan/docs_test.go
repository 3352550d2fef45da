package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// notRun lists the starts of the documented commands that cannot run inside a
// test. The release tests cover installing.
var notRun = []string{"go test", "go install", "go build", "git clone", "cd pitplan", ".ci/run"}

// searching matches the commands that the test runs at quick effort, to save time.
var searching = regexp.MustCompile(`^pitplan (demo|schedule)`)

// TestDocumentedCommands follows each page from top to bottom in an empty
// folder. It runs every line of a shell block, and writes a block that is marked
// write=FILE or append=FILE to that file.
func TestDocumentedCommands(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh to run the commands")
	}
	fence := regexp.MustCompile("(?ms)^ *```(\\w*) *(?:(write|append)=(\\S+))?\n(.*?)^ *```$")
	for _, page := range []string{"README.md", "docs/tutorial.md"} {
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(filepath.Join("..", "..", page))
			if err != nil {
				t.Fatal(err)
			}
			dir, ran := t.TempDir(), 0
			for _, block := range fence.FindAllStringSubmatch(strings.ReplaceAll(string(text), "\r\n", "\n"), -1) {
				switch language, action, file, body := block[1], block[2], block[3], block[4]; {
				case action != "":
					writeBlock(t, filepath.Join(dir, file), body, action == "append")
				case slices.Contains([]string{"", "sh", "bash", "shell"}, language):
					ran += runBlock(t, dir, body)
				}
			}
			if ran == 0 {
				t.Error("the page has no commands")
			}
		})
	}
}

func writeBlock(t *testing.T, path, body string, keep bool) {
	t.Helper()
	if keep {
		before, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		body = string(before) + "\n" + body
	}
	if err := os.WriteFile(path, []byte(body), 0o600); err != nil {
		t.Fatal(err)
	}
}

func runBlock(t *testing.T, dir, body string) (ran int) {
	t.Helper()
	for line := range strings.Lines(strings.ReplaceAll(body, "\\\n", " ")) {
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' || slices.ContainsFunc(notRun, func(start string) bool { return strings.HasPrefix(line, start) }) {
			continue
		}
		line = strings.ReplaceAll(line, "go run ./cmd/pitplan", "pitplan")
		if !strings.Contains(line, "--effort") {
			line = searching.ReplaceAllString(line, "$0 --effort quick")
		}
		// TestMain has put this build on the PATH.
		cmd := exec.CommandContext(t.Context(), "sh", "-c", line)
		cmd.Dir = dir
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", line, err, out)
		}
		ran++
	}
	return ran
}
