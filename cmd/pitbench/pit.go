package main

import (
	"bufio"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"
)

func pitSuite() suite {
	return suite{
		name: "pit", short: "Compare the ultimate pit with MineFlow's, each program writing its pit", example: "--peer ./mineflow",
		peer: "MineFlow", mines: []string{"bauxite", "copper", "mclaughlin"}, runs: 7,
		run: func(ctx context.Context, b *bench) error {
			b.peerHeader("MineFlow", "Mine", "Value", "Blocks")
			for _, mine := range b.mines {
				if err := b.comparePit(ctx, mine); err != nil {
					return fmt.Errorf("%s: %w", mine, err)
				}
			}
			return nil
		},
	}
}

func (b *bench) comparePit(ctx context.Context, mine string) error {
	peerPit := filepath.Join(b.scratch, "peer.txt")
	peer, err := b.mineflowLine(b.plan(mine), peerPit)
	if err != nil {
		return err
	}
	// This run is not timed. It lists the blocks, and brings the model into the file cache.
	pit, digest, err := b.listPit(ctx, b.plan(mine))
	if err != nil {
		return err
	}
	// MineFlow always writes its pit, so pitplan must too.
	runs, err := b.inTurn(ctx, b.own("pit", b.plan(mine), "--out", b.pitFolder()), peer)
	if err != nil {
		return err
	}
	if peerDigest, err := digestBlocks(peerPit); err != nil {
		return err
	} else if peerDigest != digest {
		return errors.New("the two pits hold different blocks")
	}
	b.peerRow(runs[0], runs[1], mine, whole(pit.Value), whole(float64(pit.Blocks)))
	return nil
}

// mineflowLine states a grid plan in MineFlow's terms.
func (b *bench) mineflowLine(planFile, out string) ([]string, error) {
	var plan struct {
		Model struct {
			File      string
			Grid      [3]int
			BlockSize [3]float64 `toml:"block_size"`
		}
		Slopes struct {
			Angle   float64
			Benches int
		}
	}
	if _, err := toml.DecodeFile(planFile, &plan); err != nil {
		return nil, err
	}
	grid, size, pattern := plan.Model.Grid, plan.Model.BlockSize, filepath.Join(b.scratch, "pattern.txt")
	text := fmt.Sprintf("%d %d %d\n%g %g %g\n%d\n0 %g\n", grid[0], grid[1], grid[2], size[0], size[1], size[2], plan.Slopes.Benches, plan.Slopes.Angle)
	values := filepath.Join(filepath.Dir(planFile), plan.Model.File)
	return []string{b.peer, "--minsearch", pattern, values, out}, os.WriteFile(pattern, []byte(text), 0o666)
}

// pitFolder holds only pitplan's files, since replacing a folder also links every other file in it.
func (b *bench) pitFolder() string { return filepath.Join(b.scratch, "pit") }

// listPit runs pit, and returns its summary and a digest of its blocks.
func (b *bench) listPit(ctx context.Context, input string, flags ...string) (pit summary, digest string, err error) {
	run, err := measure(ctx, append(b.own("pit", input, "--out", b.pitFolder()), flags...)...)
	if err == nil {
		pit, err = run.summary()
	}
	if err == nil {
		digest, err = digestBlocks(filepath.Join(b.pitFolder(), "pit.csv"))
	}
	return pit, digest, err
}

// digestBlocks hashes the numbers that start a file's lines.
func digestBlocks(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash, lines := sha256.New(), bufio.NewScanner(file)
	for lines.Scan() {
		block, _, _ := strings.Cut(lines.Text(), ",")
		if _, err := strconv.Atoi(block); err == nil {
			fmt.Fprintln(hash, block)
		}
	}
	return string(hash.Sum(nil)), lines.Err()
}
