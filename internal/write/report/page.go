// Package report writes report.html for schedules, shells, audits and sweeps:
// one file that needs no network, and whose text and charts need no script.
//
// A figure that does not exist, such as the NPV of an infeasible plan, is NaN.
package report

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/pitplan/pitplan/internal/write/chart"
)

// File is the name of a report in its folder.
const File = "report.html"

//go:embed assets
var assets embed.FS

// page is what the template shows. The template escapes all of its strings.
type page struct {
	Kind, Name string
	// Verdict is the result in a few sentences. Failed says that it is bad news.
	Verdict  string
	Failed   bool
	Facts    []fact
	Warnings []string
	Sections []section

	Policy string
	Style  template.CSS
	Script template.JS
}

// fact is a headline figure. Key is its path in summary.json, if it is there.
type fact struct{ Label, Text, Note, Key string }

type section struct {
	ID, Title, Intro string
	Scene            *scene
	Figures          []figure
	Tables           []table
	Notes            []string
}

type figure struct {
	Caption string
	Wide    bool
	// plot is nil for a figure that is no plot, and drawn then holds it.
	plot  *chart.Plot
	drawn template.HTML
}

// Chart draws the figure, for the template.
func (f figure) Chart() template.HTML {
	if f.plot == nil {
		return f.drawn
	}
	f.plot.Wide = f.Wide
	return f.plot.HTML()
}

func (s *section) plot(caption string, p chart.Plot) {
	s.Figures = append(s.Figures, figure{Caption: caption, Wide: p.Wide, plot: &p})
}

// add appends the sections that hold something.
func (p *page) add(sections ...section) {
	for _, s := range sections {
		// Figures stand in pairs, and a plot that is left over takes the whole row.
		if n := len(s.Figures); n%2 == 1 && s.Figures[n-1].plot != nil {
			s.Figures[n-1].Wide = true
		}
		if s.Scene != nil || len(s.Figures)+len(s.Tables)+len(s.Notes) > 0 {
			p.Sections = append(p.Sections, s)
		}
	}
}

func (p *page) write(w io.Writer) error {
	layout, err := template.ParseFS(assets, "assets/page.html", "assets/viewer.html")
	if err != nil {
		return err
	}
	style, err := join("page.css", "chart.css", "print.css")
	if err != nil {
		return err
	}
	// The policy has the browser refuse every request, and every script but ours.
	p.Style, p.Policy = template.CSS(style), "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
	if slices.ContainsFunc(p.Sections, func(s section) bool { return s.Scene != nil }) {
		script, err := join("scene.js", "colouring.js", "canvas.js", "slices.js", "solid.js", "viewer.js")
		if err != nil {
			return err
		}
		hash := sha256.Sum256([]byte(script))
		p.Script = template.JS(script)
		p.Policy += "; script-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'"
	}
	return layout.Execute(w, p)
}

func join(names ...string) (string, error) {
	var all strings.Builder
	for _, name := range names {
		text, err := assets.ReadFile("assets/" + name)
		if err != nil {
			return "", err
		}
		all.Write(text)
	}
	// A checkout on Windows may have CRLF, which a browser drops before it checks the hash.
	return strings.ReplaceAll(all.String(), "\r\n", "\n"), nil
}
