//go:build !purego

package vec

import "testing"

func TestRoutinesHandOverWithoutAVX2(t *testing.T) {
	defer func(was bool) { useAVX2 = was }(useAVX2)
	useAVX2 = false
	TestVectorRoutinesRoundLikeTheirTwins(t)
	TestMatrixRoutinesRoundLikeTheirTwins(t)
}
