package chart

import "html/template"

// HeatMap colours one value for each pair of a column and a row.
type HeatMap struct {
	X, Y, Value   Axis
	Columns, Rows []string
	// Cells is indexed by row, from the bottom, then column. NaN has no value.
	Cells [][]float64
}

// HTML returns the chart, with each value written in its cell where it fits.
func (h HeatMap) HTML() template.HTML {
	var e extent
	for _, row := range h.Cells {
		for _, value := range row {
			e.include(value)
		}
	}
	divisor, magnitude := Magnitude(max(-e.low, e.high))
	decimals := Decimals(max(-e.low, e.high) / divisor)
	letters := min(longest(h.Rows), 16)
	rowHeight := max(240/float64(max(len(h.Rows), 1)), 16)
	f := frame{36 + float64(letters)*letterWidth, 10, 530, 10 + rowHeight*float64(len(h.Rows))}
	width := (f.right - f.left) / float64(max(len(h.Columns), 1))

	var d drawing
	d.put(`<ul class="legend"><li>%s</li><li>%s<svg class="ramp" viewBox="0 0 96 12" aria-hidden="true">`, h.Value.Label(magnitude), Fixed(e.low/divisor, decimals))
	for i := range 24 {
		d.put(`<rect x="%d" width="5" height="12" fill="%s"/>`, 4*i, Ramp(float64(i)/23))
	}
	d.put(`</svg>%s</li></ul>`, Fixed(e.high/divisor, decimals))
	d.open(540, f.bottom+48, h.Value.Title+" by "+h.X.Title+" and "+h.Y.Title)
	for r, row := range h.Cells {
		y := f.bottom - float64(r+1)*rowHeight
		d.text(f.left-7, y+rowHeight/2+4, "end", shorten(h.Rows[r], letters))
		for c, value := range row {
			x, share := f.left+float64(c)*width, (value-e.low)/(e.high-e.low)
			colour, class := Ramp(share), "on-dark"
			if !finite(value) {
				colour = "#eceef0"
			}
			if !finite(value) || share > 0.55 {
				class = "on-light"
			}
			d.box(x+1, y+1, width-2, rowHeight-2, colour, h.X.Title+" "+h.Columns[c]+", "+h.Y.Title+" "+h.Rows[r]+": "+Number(value))
			if text := Fixed(value/divisor, decimals); float64(len(text))*letterWidth < width {
				d.put(`<text class="%s" x="%.1f" y="%.1f" text-anchor="middle">%s</text>`, class, x+width/2, y+rowHeight/2+4, text)
			}
		}
	}
	d.categories(f, h.Columns, false)
	d.titles(f, h.X.Label(""), h.Y.Label(""))
	return d.close()
}
