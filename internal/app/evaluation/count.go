package evaluation

// OwnProblems counts the user's files or instances that were walked, and those that were skipped. Both are 0 for a family.
func (e *Evaluation) OwnProblems() (walked, skipped int) {
	if e.Instances != nil {
		return e.Instances.Count - e.Instances.Skipped, e.Instances.Skipped
	}
	for _, f := range e.Files {
		if f.Walked == nil {
			skipped++
		}
	}
	return len(e.Files) - skipped, skipped
}
