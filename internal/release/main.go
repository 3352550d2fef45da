// Command release builds pitplan's release archives and their checksums. Run it
// anywhere in the repository:
//
//	go run ./internal/release -version v1.2.3
package main

import (
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/pitplan/pitplan/internal/write/atomicfile"
)

const (
	command    = "github.com/pitplan/pitplan/cmd/pitplan"
	allTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"
)

func main() {
	version := flag.String("version", "", "the `version` to stamp, such as v1.2.3")
	out := flag.String("out", "dist", "write the archives to `dir`")
	targets := flag.String("targets", allTargets, "a `list` of os/arch pairs")
	flag.Parse()
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := release(*version, *out, strings.Split(*targets, ",")); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

// release writes an archive for each target, and last of all checksums.txt.
func release(version, out string, targets []string) error {
	if !regexp.MustCompile(`^v\d+\.\d+\.\d+(-[0-9A-Za-z.-]+)?$`).MatchString(version) {
		return fmt.Errorf("%q is no version; give one such as -version v1.2.3", version)
	}
	for _, target := range targets {
		if !regexp.MustCompile(`^\w+/\w+$`).MatchString(target) {
			return fmt.Errorf("%q is no target; write os/arch, such as linux/amd64", target)
		}
	}
	scratch, err := os.MkdirTemp("", "pitplan-release")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	common, err := commonFiles(scratch)
	if err != nil {
		return err
	}
	var files atomicfile.Guard
	var sums bytes.Buffer
	for _, target := range targets {
		name, data, err := buildArchive(version, target, scratch, common)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		if err := files.WriteBytes(filepath.Join(out, name), data); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(data), name)
		fmt.Println(filepath.Join(out, name))
	}
	return files.WriteBytes(filepath.Join(out, "checksums.txt"), sums.Bytes())
}

func buildArchive(version, target, scratch string, common []entry) (name string, data []byte, err error) {
	system, arch, _ := strings.Cut(target, "/")
	program, extension, pack := "pitplan", ".tar.gz", packTar
	if system == "windows" {
		program, extension, pack = "pitplan.exe", ".zip", packZip
	}
	env := []string{"GOOS=" + system, "GOARCH=" + arch}
	path := filepath.Join(scratch, program)
	if err := build(env, version, path); err != nil {
		return "", nil, err
	}
	binary, err := os.ReadFile(path)
	if err != nil {
		return "", nil, err
	}
	notices, err := licences(env)
	if err != nil {
		return "", nil, err
	}
	folder := fmt.Sprintf("pitplan_%s_%s_%s", strings.TrimPrefix(version, "v"), system, arch)
	data, err = pack(folder, append([]entry{{program, 0o755, binary}, {"THIRD_PARTY_LICENSES.txt", 0o644, notices}}, common...))
	return folder + extension, data, err
}

func build(env []string, version, path string) error {
	_, err := capture(env, "go", "build", "-trimpath", "-ldflags", "-s -w -X main.version="+version, "-o", path, command)
	return err
}

// capture runs a program with cgo off, and returns what it prints.
func capture(env []string, program string, args ...string) (string, error) {
	cmd := exec.Command(program, args...)
	cmd.Env = append(append(os.Environ(), "CGO_ENABLED=0"), env...)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w", program, args[0], err)
	}
	return string(out), nil
}
