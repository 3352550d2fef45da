package config_test

import (
	"slices"
	"strings"
	"testing"
)

func TestColumnsByTheirWords(t *testing.T) {
	model := strings.Replace(sampleModel, "x,y,z,density,rock", "Leste,Nord,Cota_m,densidade,tipo_rocha", 1)
	job := load(t, write(t, samplePlan, model), "mining.cost={cover = 1, default = 2}")
	if want := sample(t).Site.Tonnes; !slices.Equal(job.Site.Tonnes, want) || job.Site.Rock == nil {
		t.Errorf("got %v t and the rocks %v", job.Site.Tonnes, job.Site.Rock)
	}
	// This plan runs without tonnes or rock types, so it is given none.
	job = load(t, write(t, sampleHead, strings.Replace(model, "mill_value,dump_value", "valeur,other", 1)))
	if job.Site.Tonnes != nil || job.Site.Rock != nil || job.Problem.Value(0, 0, 0) != 900 {
		t.Errorf("got %v t, the rocks %v and a value of %v", job.Site.Tonnes, job.Site.Rock, job.Problem.Value(0, 0, 0))
	}
}

func TestMetricGradesInShortTonsWarn(t *testing.T) {
	model := strings.NewReplacer(",2,fresh", ",0.08,fresh", ",3,oxide", ",0.08,oxide", ",2,cover", ",0.07,cover", ",2,oxide", ",0.07,oxide").Replace(sampleModel)
	wantWarning(t, load(t, write(t, samplePlan, model)), "feet and short tons, but au in g/t")
}
