package nn

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// A setting is one thing that decides a training's result.
type setting struct{ Name, Value string }

// settingsOf lists what decides the training that info records.
func settingsOf(info *Info) []setting {
	record := &info.Training
	var ids []string
	for _, s := range record.Data {
		ids = append(ids, s.ID)
	}
	return []setting{
		{"data", strings.Join(ids, ", ")},
		{"architecture", info.Arch},
		{"hidden widths", fmt.Sprint(info.Hidden)},
		{"channels", fmt.Sprint(info.Channels)},
		{"rounds", fmt.Sprint(info.Rounds)},
		{"layers", fmt.Sprint(info.Layers)},
		{"the starting model", cmp.Or(record.From, "none")},
		{"earlier trainings", fmt.Sprint(len(info.Earlier))},
		{"batch", fmt.Sprint(record.Batch)},
		{"epochs", fmt.Sprint(record.Epochs)},
		{"rate", fmt.Sprint(record.Rate)},
		{"seed", fmt.Sprint(record.Seed)},
		{"fresh", fmt.Sprint(record.Fresh)},
		{"augmentation", fmt.Sprint(record.Augmented)},
	}
}

// compareSettings reports the first setting of an earlier run that differs now.
func compareSettings(then, now []setting) error {
	for _, old := range then {
		i := slices.IndexFunc(now, func(s setting) bool { return s.Name == old.Name })
		if i < 0 {
			return fmt.Errorf("its run had the setting %q, which only a newer surfmove knows", old.Name)
		}
		if old != now[i] {
			return fmt.Errorf("its run had %s %s, and this one has %s", old.Name, old.Value, now[i].Value)
		}
	}
	return nil
}

// record returns the start of a training's record, for so many training pairs.
func (o *Options) record(sets []*source, h Hyperparameters, pairs int64) Training {
	record := Training{
		Data: recordOf(sets), Epochs: h.Epochs, Batch: h.Batch, Rate: h.Rate, Seed: o.Seed, Fresh: o.Fresh, Pairs: pairs,
		Augmented: h.Augments && slices.ContainsFunc(sets, func(s *source) bool { return s.symmetric }),
	}
	if o.From != nil {
		record.From = o.From.Digest()
	}
	return record
}

// Trained returns nil if m is the finished result of [Train] with these options, and otherwise says
// what differs. It reads no pairs.
func (o Options) Trained(m *Model) error {
	o.Warn = nil
	if err := o.complete(); err != nil {
		return err
	}
	sets, err := openSources(&o)
	if err != nil {
		return err
	}
	info, err := o.network(sets[0].settings.Field)
	if err != nil {
		return err
	}
	if info.Field == m.info.Field {
		info.Jump = m.info.Jump // it follows from the data, which are compared below
	}
	arch, _, err := Design(&info)
	if err != nil {
		return err
	}
	done := &m.info.Training
	info.Training = o.record(sets, arch.Defaults().adjust(&o, done.Pairs), done.Pairs)
	switch {
	case done.From == "" && o.From != nil && reflect.DeepEqual(m.info.Earlier, info.Earlier):
		info.Training.From = "" // such a file names its start by that model's record alone
	case done.From != "" && info.Training.From == m.Digest():
		info.Training.From, info.Earlier = done.From, m.info.Earlier // the result has replaced its start
	}
	return compareSettings(settingsOf(&m.info), settingsOf(&info))
}
