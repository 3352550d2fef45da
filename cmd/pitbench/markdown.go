package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// header starts a table whose first column is text and whose others are numbers.
func (b *bench) header(titles ...string) {
	b.row(titles...)
	fmt.Fprintf(b.out, "|---|%s\n", strings.Repeat("--:|", len(titles)-1))
}

// row prints at once, so that a long suite shows its progress.
func (b *bench) row(cells ...string) { fmt.Fprintf(b.out, "| %s |\n", strings.Join(cells, " | ")) }

// peerHeader and peerRow compare pitplan with a peer. A speed-up is the peer's
// time over pitplan's, and a memory ratio is pitplan's over the peer's.
func (b *bench) peerHeader(peer string, titles ...string) {
	b.header(slices.Concat(titles, []string{"pitplan, s", peer + ", s", "Speed-up", "pitplan, MiB", peer + ", MiB", "Memory ratio"})...)
}

func (b *bench) peerRow(own, peer series, cells ...string) {
	b.row(slices.Concat(cells, []string{
		figure(own.median(seconds)), figure(peer.median(seconds)), figure(peer.over(own, seconds)),
		figure(own.median(memory)), figure(peer.median(memory)), figure(own.over(peer, memory)),
	})...)
}

// figure gives three significant digits, or the whole number if that has more.
func figure(x float64) string {
	if !(x > 0) {
		return "-"
	}
	if x >= 100 {
		return whole(x)
	}
	return strconv.FormatFloat(x, 'f', 2-int(math.Floor(math.Log10(x))), 64)
}

func percent(share float64) string { return fmt.Sprintf("%.3f%%", 100*share) }

// measureHeader starts a table of single figures, each beside the goal that it is held to.
func (b *bench) measureHeader() { b.header("Measure", "Figure", "Goal", "From") }

// ratioRow gives the median ratio of two series' times, and the times.
func (b *bench) ratioRow(title, goal string, above, below series) {
	b.row(title, figure(above.over(below, seconds)), goal, figure(above.median(seconds))+" s, "+figure(below.median(seconds))+" s")
}

// whole rounds, and groups the thousands.
func whole(x float64) string {
	text := strconv.FormatFloat(x, 'f', 0, 64)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}
