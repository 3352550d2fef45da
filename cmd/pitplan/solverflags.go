package main

import (
	"errors"
	"runtime"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/lagrange"
	"github.com/pitplan/pitplan/schedule"
)

// solverFlags override the keys of a plan's [solver] table.
type solverFlags struct {
	flags     *pflag.FlagSet
	settings  schedule.Settings
	timeLimit time.Duration
}

// addThreads adds --threads alone.
func (f *solverFlags) addThreads(cmd *cobra.Command) {
	f.flags, f.settings = cmd.Flags(), schedule.DefaultSettings()
	f.flags.IntVar(&f.settings.Threads, "threads", runtime.GOMAXPROCS(0), "use `N` threads; the result is the same for any number")
	f.flags.Lookup("threads").DefValue = "all cores"
}

// addBound adds the flags that affect the bound: --threads, --method and --time-limit.
func (f *solverFlags) addBound(cmd *cobra.Command) {
	f.addThreads(cmd)
	addChoice(cmd, &f.settings.Method, "method", "how to find the bound", lagrange.Bundle, lagrange.CuttingPlane, lagrange.Subgradient)
	f.flags.Var((*timeValue)(&f.timeLimit), "time-limit", "stop with the best result so far after this `TIME`, such as 60s or 10m")
}

// timeValue takes what the plan's time_limit takes: a time with its unit, or bare seconds.
type timeValue time.Duration

func (t *timeValue) Type() string { return "TIME" }

func (t *timeValue) String() string {
	if *t == 0 {
		return "0"
	}
	return time.Duration(*t).String()
}

func (t *timeValue) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	parsed, err := time.ParseDuration(text)
	if err != nil {
		return errors.New("write a time such as 90s, 10m or 1h30m")
	}
	*t = timeValue(parsed)
	return nil
}

// addEffort adds --effort, after addBound.
func (f *solverFlags) addEffort(cmd *cobra.Command, usage string) {
	addChoice(cmd, &f.settings.Effort, "effort", usage, schedule.Quick, schedule.Standard, schedule.Best)
}

// addSchedule adds every solver flag.
func (f *solverFlags) addSchedule(cmd *cobra.Command) {
	f.addBound(cmd)
	f.addEffort(cmd, "how hard to improve the schedule and the bound")
	s := &f.settings
	addChoice(cmd, &s.LPCheck, "lp-check", "how to check the bound", schedule.CheckAuto, schedule.CheckBuiltin, schedule.CheckFull)
	f.flags.Uint64Var(&s.Seed, "seed", s.Seed, "seed `N` of the random search")
	f.flags.Float64Var(&s.Gap, "gap", s.Gap, "stop once the gap is this `FRACTION` or less, such as 0.01")
}

func (f *solverFlags) check() error {
	switch given := f.settings; {
	case given.Threads < 1:
		return fault.Key("", "--threads", "%d is too few", given.Threads).Fixf("give 1 or more")
	case f.timeLimit < 0:
		return fault.Key("", "--time-limit", "%v is negative", f.timeLimit).Fixf("give a time such as 60s, or 0 for no limit")
	case !(given.Gap >= 0 && given.Gap < 1):
		return fault.Key("", "--gap", "%v is not a fraction below 1", given.Gap).Fixf("write 1%% as 0.01")
	}
	return nil
}

// apply checks the flags that the user gave, and puts them in place of the plan's settings.
func (f *solverFlags) apply(s *schedule.Settings, timeLimit *time.Duration) error {
	if err := f.check(); err != nil {
		return err
	}
	given := f.settings
	f.flags.Visit(func(flag *pflag.Flag) {
		switch flag.Name {
		case "threads":
			s.Threads = given.Threads
		case "method":
			s.Method = given.Method
		case "time-limit":
			*timeLimit = f.timeLimit
		case "effort":
			s.Effort = given.Effort
		case "lp-check":
			s.LPCheck = given.LPCheck
		case "seed":
			s.Seed = given.Seed
		case "gap":
			s.Gap = given.Gap
		}
	})
	return nil
}
