package site

// Ore is what each block delivers when it is mined as ore: to a plant or a stockpile, and not to a dump.
type Ore struct {
	Tonnes []float64
	// Elements are the Site's, with the Metal that is delivered.
	Elements []Element
}

// Ore returns the blocks after ore loss and dilution or, without those, as they lie.
func (s *Site) Ore() Ore {
	if s.Diluted != nil {
		return *s.Diluted
	}
	return Ore{s.Tonnes, s.Elements}
}

// Delivered returns the blocks as a destination receives them.
func (s *Site) Delivered(destination int) Ore {
	if s.Diluted == nil || s.Destinations[destination].Waste {
		return Ore{s.Tonnes, s.Elements}
	}
	return *s.Diluted
}

// Grade returns the grade of an element in what a block delivers.
func (o Ore) Grade(block, element int) float64 {
	e := &o.Elements[element]
	return e.Grade(e.Metal[block], o.Tonnes[block])
}
