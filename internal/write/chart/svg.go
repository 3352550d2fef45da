package chart

import (
	"fmt"
	"html"
	"html/template"
	"strings"
)

// drawing collects markup. All text reaches it through put, which escapes it.
type drawing struct{ strings.Builder }

// put is Fprintf with every string argument escaped.
func (d *drawing) put(format string, args ...any) {
	for i, arg := range args {
		if text, ok := arg.(string); ok {
			args[i] = html.EscapeString(text)
		}
	}
	fmt.Fprintf(d, format, args...)
}

func (d *drawing) open(width, height float64, description string) {
	d.put(`<svg class="chart" viewBox="0 0 %.0f %.0f" role="img" aria-label="%s">`, width, height, description)
}

func (d *drawing) close() template.HTML {
	d.put(`</svg>`)
	return template.HTML(d.String())
}

func (d *drawing) text(x, y float64, anchor, text string) {
	d.put(`<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`, x, y, anchor, text)
}

func (d *drawing) line(class string, x1, y1, x2, y2 float64) {
	d.put(`<path class="%s" d="M%.1f %.1fL%.1f %.1f"/>`, class, x1, y1, x2, y2)
}

func (d *drawing) box(x, y, width, height float64, colour, tip string) {
	d.put(`<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s"><title>%s</title></rect>`, x, y, width, height, colour, tip)
}

// titles names both axes of the frame.
func (d *drawing) titles(f frame, x, y string) {
	d.put(`<text class="axis-title" x="%.1f" y="%.1f" text-anchor="middle">%s</text>`, (f.left+f.right)/2, f.bottom+40, fit(x, 70))
	d.uprightTitle(f, 14, y)
}

func (d *drawing) uprightTitle(f frame, x float64, title string) {
	d.put(`<text class="axis-title" transform="rotate(-90)" x="%.1f" y="%.1f" text-anchor="middle">%s</text>`, -(f.bottom+f.top)/2, x, fit(title, 46))
}

// frame is the part of a drawing that lies inside the axes.
type frame struct{ left, top, right, bottom float64 }

// letterWidth is a generous guess at the width of one character of a label.
const letterWidth = 7.0

func shorten(text string, letters int) string {
	if runes := []rune(text); len(runes) > letters {
		return string(runes[:max(letters-1, 1)]) + "…"
	}
	return text
}

func longest(labels []string) int {
	letters := 1
	for _, label := range labels {
		letters = max(letters, len([]rune(label)))
	}
	return letters
}

// categories writes labels under equal slots. Short ones are thinned out where
// they would collide; long ones are names, so all are kept and shortened.
func (d *drawing) categories(f frame, labels []string, whole bool) {
	slot := (f.right - f.left) / float64(max(len(labels), 1))
	letters, every := longest(labels), 1
	if letters > 6 && !whole {
		letters = min(letters, max(int(slot/letterWidth)-1, 6))
	}
	if need := float64(letters)*letterWidth + 6; need > slot {
		every = int(roundStep(need / slot))
	}
	for i := every - 1; i < len(labels); i += every {
		d.text(f.left+(float64(i)+0.5)*slot, f.bottom+18, "middle", shorten(labels[i], letters))
	}
}
