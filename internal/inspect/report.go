package inspect

// Report is what `pitplan inspect --json` prints. Parts that the input does not have are left out.
type Report struct {
	Format int      `json:"format"`
	Status string   `json:"status"`
	Name   string   `json:"name"`
	Files  []string `json:"files"`
	// Blocks does not count air.
	Blocks       int           `json:"blocks"`
	Tonnes       float64       `json:"tonnes,omitzero"`
	Periods      int           `json:"periods"`
	DiscountRate float64       `json:"discount_rate"`
	Model        *Model        `json:"model,omitempty"`
	Grid         *Grid         `json:"grid,omitempty"`
	Elements     []Element     `json:"elements,omitempty"`
	Rocks        []Rock        `json:"rocks,omitempty"`
	Destinations []Destination `json:"destinations"`
	Limits       []Limit       `json:"limits"`
	Rules        []string      `json:"rules,omitempty"`
	// Overheads and Capital describe those costs, in words.
	Overheads string   `json:"overheads,omitempty"`
	Capital   []string `json:"capital,omitempty"`
	Memory    *Memory  `json:"memory,omitempty"`
	Running   *Running `json:"running,omitempty"`
	// Excluded blocks are never mined, and Delayed ones not in the first period.
	Excluded int      `json:"excluded"`
	Delayed  int      `json:"delayed"`
	Warnings []string `json:"warnings"`
	// These are by period, and there only if the plan's calendar gives them. DiscountRate is then the first period's.
	Discounts []float64 `json:"discount_factors,omitempty"`
	Years     []float64 `json:"years,omitempty"`
	Labels    []string  `json:"period_labels,omitempty"`

	discounting string
}

// Model tells how a block model's file was read.
type Model struct {
	Form      string    `json:"form"`
	Rows      int       `json:"rows"`
	Columns   []Column  `json:"columns"`
	Unused    []string  `json:"unused_columns"`
	SubBlocks bool      `json:"sub_blocks"`
	OreOnly   bool      `json:"ore_only"`
	Listed    int       `json:"listed_cells"`
	Filled    int       `json:"filled_cells"`
	Air       int       `json:"air_cells"`
	Padding   [2]int    `json:"padding"`
	Density   float64   `json:"density,omitzero"`
	Waste     float64   `json:"filled_tonnes"`
	Missing   []Missing `json:"missing"`
}

// Column is a column that was taken, and what for.
type Column struct {
	Name string `json:"name"`
	Use  string `json:"use"`
}

// Missing counts a column's missing-value marks.
type Missing struct {
	Column    string `json:"column"`
	Count     int    `json:"count"`
	FirstLine int    `json:"first_line"`
	Treatment string `json:"treatment"`
}

// Grid is the box of cells. Only a block model has the last three fields.
type Grid struct {
	Count     [3]int      `json:"count"`
	BlockSize *[3]float64 `json:"block_size,omitempty"`
	Origin    *[3]float64 `json:"origin,omitempty"`
	Rotation  *float64    `json:"rotation,omitempty"`
}

// Element sums up one element over the blocks that hold any of it.
type Element struct {
	Name      string  `json:"name"`
	Unit      string  `json:"unit"`
	Tonnes    float64 `json:"tonnes"`
	Mean      float64 `json:"mean_grade"`
	Max       float64 `json:"max_grade"`
	Metal     float64 `json:"metal"`
	MetalUnit string  `json:"metal_unit"`
}

// Rock sums up one rock type.
type Rock struct {
	Name   string  `json:"name"`
	Blocks int     `json:"blocks"`
	Tonnes float64 `json:"tonnes,omitzero"`
}

// Destination sums up the blocks that are worth most there in the first period, slopes and limits aside.
type Destination struct {
	Name   string  `json:"name"`
	Blocks int     `json:"blocks"`
	Tonnes float64 `json:"tonnes,omitzero"`
	Value  float64 `json:"value"`
	paying bool
}

// Limit gives the bounds in each period, or of each row if it has no periods. Null is none.
type Limit struct {
	Name string     `json:"name"`
	Unit string     `json:"unit,omitempty"`
	Min  []*float64 `json:"min"`
	Max  []*float64 `json:"max"`
	Soft bool       `json:"soft"`
}
