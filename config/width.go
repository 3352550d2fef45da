package config

// MinWidth returns a plan's mining.min_width, or 0, without reading the model. It serves those who load with SkipRules.
func MinWidth(path string, options Options) (float64, error) {
	p, err := readPlan(path, options)
	if err != nil {
		return 0, err
	}
	return p.Mining.MinWidth, nil
}
