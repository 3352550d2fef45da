package main

import (
	"bufio"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// exported is a plan without rules, as the MineLib files that the checkers read.
type exported struct {
	stem         string // the path of each, less its extension
	destinations []string
}

func (b *bench) export(ctx context.Context, plan string) (exported, error) {
	dir := filepath.Join(b.scratch, "exported")
	e := exported{stem: filepath.Join(dir, strings.TrimSuffix(filepath.Base(plan), ".toml"))}
	if _, err := measure(ctx, b.pitplan, "export", plan, "--format", "minelib", "--out", dir, "--quiet"); err != nil {
		return e, err
	}
	file, err := os.Open(e.stem + ".pcpsp")
	if err != nil {
		return e, err
	}
	defer file.Close()
	lines := bufio.NewScanner(file)
	for lines.Scan() && !strings.HasPrefix(lines.Text(), "OBJECTIVE_FUNCTION") {
		var number int
		var name string
		if _, err := fmt.Sscanf(lines.Text(), "%% destination %d is %q", &number, &name); err == nil {
			e.destinations = append(e.destinations, name)
		}
	}
	return e, lines.Err()
}

// checkDug fails unless the checkers accept the folder's schedule, and says which of them could judge it.
func (b *bench) checkDug(ctx context.Context, e exported, folder string, npv float64, cells int, c diggingCase) (string, error) {
	schedule := filepath.Join(folder, "schedule.csv")
	line := []string{"python3", b.tool("check_digging.py"), e.stem + ".blocks", e.stem + ".prec", schedule, "--width", strconv.Itoa(cells)}
	if c.descent > 0 {
		line = append(line, "--descent", strconv.Itoa(c.descent))
	}
	if _, err := measure(ctx, line...); err != nil {
		return "", err
	}
	solution := e.stem + ".sol"
	shared, err := e.writeSolution(schedule, solution)
	if err != nil {
		return "", err
	}
	// A phase's bench may be worked over several periods, and MineLib's problem has no such blocks.
	if shared && c.phased {
		return "digging only", nil
	}
	check, err := measure(ctx, "python3", b.tool("check_schedule.py"), e.stem+".pcpsp", e.stem+".prec", solution)
	if err != nil {
		return "", err
	}
	if checked, err := check.summary(); err != nil || !checked.Feasible || !near(npv, checked.NPV, 1e-8) {
		return "", fmt.Errorf("the NPV is %.2f, but the checker says %s", npv, check.stdout)
	}
	return "both", nil
}

// writeSolution turns a schedule.csv into a MineLib solution, and reports whether two periods share a block.
func (e exported) writeSolution(schedule, solution string) (shared bool, err error) {
	in, err := os.Open(schedule)
	if err != nil {
		return false, err
	}
	defer in.Close()
	rows := csv.NewReader(in)
	titles, err := rows.Read()
	if err != nil {
		return false, err
	}
	file, err := os.Create(solution)
	if err != nil {
		return false, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	out := bufio.NewWriter(file)
	for lastBlock, lastPeriod := "", 0; ; {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			return shared, out.Flush()
		} else if err != nil {
			return false, err
		}
		cell := func(title string) string { return row[slices.Index(titles, title)] }
		period, err := strconv.Atoi(cell("period"))
		if err != nil {
			return false, err
		}
		shared = shared || cell("block") == lastBlock && period != lastPeriod
		lastBlock, lastPeriod = cell("block"), period
		fmt.Fprintln(out, lastBlock, slices.Index(e.destinations, cell("destination")), period-1, cell("fraction"))
	}
}
