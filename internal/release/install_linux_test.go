package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

const testVersion = "v0.0.1-test"

func needInstallTests(t *testing.T) {
	if os.Getenv("PITPLAN_TEST_INSTALL") == "" {
		t.Skip("this test compiles everything anew; set PITPLAN_TEST_INSTALL=1 to run it")
	}
}

func TestArchiveInstalls(t *testing.T) {
	needInstallTests(t)
	dist := t.TempDir()
	if err := release(testVersion, dist, []string{"linux/" + runtime.GOARCH}); err != nil {
		t.Fatal(err)
	}
	folder := "pitplan_0.0.1-test_linux_" + runtime.GOARCH
	mustRun(t, dist, nil, "sha256sum", "--check", "--strict", "checksums.txt")
	mustRun(t, dist, nil, "tar", "-xzf", folder+".tar.gz")
	for name, want := range map[string]string{
		"LICENSE": "Apache", "THIRD_PARTY_LICENSES.txt": "spf13/cobra", "README.md": "pitplan", "docs/install.md": "CLP",
		"completions/pitplan.bash": "complete -o", "completions/_pitplan": "#compdef",
		"completions/pitplan.fish": "complete -c", "completions/pitplan.ps1": "Register-ArgumentCompleter",
	} {
		if data, err := os.ReadFile(filepath.Join(dist, folder, name)); !strings.Contains(string(data), want) {
			t.Errorf("%s lacks %q (%v)", name, want, err)
		}
	}
	useAlone(t, filepath.Join(dist, folder, "pitplan"))
}

func TestGoInstallFromGit(t *testing.T) {
	needInstallTests(t)
	home := t.TempDir()
	repository, tools := filepath.Join(home, "pitplan.git"), t.TempDir()
	for _, tool := range []string{"go", "git"} {
		path, err := exec.LookPath(tool)
		if err != nil {
			t.Skipf("%s is not installed", tool)
		}
		if err := os.Symlink(path, filepath.Join(tools, tool)); err != nil {
			t.Fatal(err)
		}
	}
	// The PATH has no C compiler. Git may read only local files, and the other
	// modules come from this machine's cache, so nothing is fetched.
	env := []string{
		"HOME=" + home, "PATH=" + tools, "GOBIN=" + home, "GOTOOLCHAIN=local", "GOSUMDB=off",
		"GOCACHE=" + mustRun(t, ".", nil, "go", "env", "GOCACHE"),
		"GOPROXY=file://" + mustRun(t, ".", nil, "go", "env", "GOMODCACHE") + "/cache/download",
		"GOPRIVATE=github.com/pitplan", "GIT_ALLOW_PROTOCOL=file", "GOFLAGS=-modcacherw -trimpath",
	}
	for _, args := range [][]string{
		{"config", "--global", "user.name", "test"},
		{"config", "--global", "user.email", "test@example.invalid"},
		{"config", "--global", "url.file://" + repository + ".insteadOf", "https://github.com/pitplan/pitplan"},
		{"init", "--bare", repository},
	} {
		mustRun(t, home, env, "git", args...)
	}
	for _, args := range [][]string{{"add", "--all"}, {"commit", "--message", "Snapshot"}, {"tag", testVersion}} {
		mustRun(t, "../..", env, "git", append([]string{"--git-dir", repository, "--work-tree", "."}, args...)...)
	}
	if cgo := mustRun(t, home, env, "go", "env", "CGO_ENABLED"); cgo != "0" {
		t.Fatal("go still finds a C compiler")
	}
	mustRun(t, home, env, "go", "install", command+"@"+testVersion)
	useAlone(t, filepath.Join(home, "pitplan"))
}

// useAlone runs the demo and schedules a CSV in an empty folder, with no PATH and no CLP.
func useAlone(t *testing.T, pitplan string) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		// The loader finds these empty libraries before any real one.
		"libClp.so.1": "", "libClp.so": "", "libClp.so.0": "",
		"model.csv": "x,y,z,value\n0,0,0,10\n0,0,1,-3\n1,0,1,-2\n1,0,0,-1\n",
		"plan.toml": "[model]\nfile = 'model.csv'\nblock_size = [1, 1, 1]\n[slopes]\nangle = 45\n[time]\nperiods = 2\ndiscount_rate = 0.1\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	env := []string{"HOME=" + dir, "LD_LIBRARY_PATH=" + dir}
	if got := mustRun(t, dir, env, pitplan, "--version"); got != "pitplan "+testVersion {
		t.Errorf("--version prints %q", got)
	}
	npv := func(args ...string) float64 {
		printed := mustRun(t, dir, env, pitplan, append(args, "--json")...)
		var summary struct {
			Feasible bool
			NPV      float64
			Checks   []struct{ Name string } `json:"lp_checks"`
		}
		if err := json.Unmarshal([]byte(printed), &summary); err != nil || !summary.Feasible || len(summary.Checks) != 1 || summary.Checks[0].Name != "builtin" {
			t.Fatalf("%v should find a schedule without CLP, and printed %s", args, printed)
		}
		return summary.NPV
	}
	if got := npv("demo"); got <= 0 {
		t.Errorf("the demo is worth %v", got)
	}
	if got := npv("schedule", "plan.toml", "--out", "mine"); got != 5 {
		t.Errorf("the CSV is worth %v, want 5", got)
	}
}

func mustRun(t *testing.T, dir string, env []string, program string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, env, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s%s", program, args, err, out, &stderr)
	}
	return strings.TrimSpace(string(out))
}
