"""The walk as a Gymnasium environment."""

import operator
from collections.abc import Iterator
from typing import Any

import gymnasium
import numpy as np
from gymnasium.spaces import Box
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from surfmove._dataset import Dataset
from surfmove._files import From
from surfmove._program import Option, StrPath
from surfmove._protocol import numbers
from surfmove._rows import Batch
from surfmove._walks import DIRECTIONS, SCORES, Walks

Images = NDArray[np.float32]
Info = dict[str, Any]
NOT_INFO = "image", "reward", "terminated", "truncated"
SEEDS = 1 << 64


def _info(reply: Batch, valid: NDArray[np.bool_]) -> Info:
    """Gymnasium has a mask `_key` beside each key, which is true for the walks that have a value there."""
    info = {name: array for name, array in reply.items() if name not in NOT_INFO}
    return info | {"_" + name: valid for name in info}


class Env(VectorEnv[Images, Any, NDArray[Any]]):
    """Many walks, of which each takes one step at a time.

        env = surfmove.Env(like="data", num_envs=1024)
        images, info = env.reset(seed=0)
        images, reward, terminated, truncated, info = env.step(info["direction"])

    An action is a direction in the frame or, for `facets` and with `scores=True`, a score for each row of the image. The
    reward is the share of the possible gain that the step made. A walk is terminated at the optimum, and where its
    action gives no step. `info` has the exact `direction`, and `optimal`, `problem`, `step`, `dim` and `active`.

    Args:
        like: A dataset or a model file, which gives the field and the family of problems.
        from_: `Problems` or LP files to walk in place of random problems.
        num_envs: The number of walks under way.
        autoreset_mode: When a walk that has ended gets its next problem.
        options: gen's flags for problems and fields, such as `family`, `dim`, `field`, `density` and `columns`;
            and `scores`, `looks`, `decode`, `max_steps`, `max_active` and `threads`.

    Raises:
        SurfmoveError: The program refused its arguments or failed. After a failure or Ctrl-C, `reset` starts it again.
    """

    def __init__(
        self,
        *,
        like: StrPath | Dataset | None = None,
        from_: From | None = None,
        num_envs: int = 1,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        **options: Option,
    ) -> None:
        if "seed" in options:
            raise TypeError("an environment gets its seed from reset(seed=...)")
        if options.pop("render_mode", None) is not None:
            raise ValueError("the environment has no render mode")
        self.num_envs, self.metadata = operator.index(num_envs), {"autoreset_mode": AutoresetMode(autoreset_mode)}
        self._options = options | {"like": like.path if isinstance(like, Dataset) else like}
        self._problems = list(from_) if isinstance(from_, Iterator) else from_  # a restart reads them again
        self._walks = Walks(self.num_envs, self._problems, self._options)
        # Which walks have ended. It is None until they have begun.
        self._ended: NDArray[np.bool_] | None = None

        shapes = self._walks.shapes
        self.field: dict[str, Any] = self._walks.header["field"]
        self._requests = {shapes["direction"]: DIRECTIONS} | ({shapes["mask"]: SCORES} if "mask" in shapes else {})
        largest = 1 if "mask" in shapes else self._walks.header["max_pixel"]
        self.single_observation_space = Box(-largest, largest, shapes["image"], np.float32)
        # Only the ratios in a direction count, and only the order of scores, so an action may lie outside this box.
        self.single_action_space = Box(-1, 1, shapes.get("mask", shapes["direction"]), np.float32)
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Images, Info]:
        """Begins new walks: all, or those of `options["reset_mask"]`.

        With a seed they get the problems of a dataset with that seed, from its first one on. Otherwise they get the next ones.
        """
        if self.closed:
            raise gymnasium.error.ClosedEnvironmentError("the environment is closed")
        if seed is not None and not 0 <= (seed := operator.index(seed)) < SEEDS:
            raise ValueError(f"the seed is {seed}, and must be from 0 to 2**64 - 1")
        chosen = self._chosen(dict(options or {}))
        if not self._walks.close.alive:
            self._walks, self._ended = Walks(self.num_envs, self._problems, self._options), None
        if self._ended is None and not chosen.all():
            raise gymnasium.error.ResetNeeded("the first reset must be of all walks")
        super().reset(seed=seed)
        if seed is None and self._ended is None:
            seed = int(self.np_random.integers(SEEDS, dtype=np.uint64))
        reply = self._walks.reset(chosen, seed)
        self._ended = reply["terminated"] | reply["truncated"]
        return reply["image"], _info(reply, np.ones(self.num_envs, bool))

    def _chosen(self, options: dict[str, Any]) -> NDArray[np.bool_]:
        chosen = np.asarray(options.pop("reset_mask", np.ones(self.num_envs, bool)))
        if options:
            raise ValueError(f"reset has no option {min(options)!r}: its only one is 'reset_mask'")
        if chosen.dtype != bool or chosen.shape != (self.num_envs,):
            raise ValueError(f"reset_mask must be an array of {self.num_envs} booleans")
        return chosen

    def step(self, actions: Any) -> tuple[Images, NDArray[np.float64], NDArray[np.bool_], NDArray[np.bool_], Info]:
        """Takes an array or a tensor with a row for each walk. An environment that takes scores takes directions too."""
        if self.closed:
            raise gymnasium.error.ClosedEnvironmentError("the environment is closed")
        if self._ended is None or not self._walks.close.alive:
            raise gymnasium.error.ResetNeeded("no walks are under way: call reset")
        mode = self.metadata["autoreset_mode"]
        if mode == AutoresetMode.DISABLED and self._ended.any():
            raise gymnasium.error.ResetNeeded(f"walk {self._ended.argmax()} has ended: call reset, with the option 'reset_mask'")
        reply = self._walks.ask(*self._request(numbers(actions, "the actions are")))
        self._ended = ended = reply["terminated"] | reply["truncated"]
        now, final = reply, {}
        if mode == AutoresetMode.SAME_STEP and ended.any():
            last = np.full(self.num_envs, None, object)
            for i in np.flatnonzero(ended):
                last[i] = reply["image"][i]
            final = {"final_obs": last, "_final_obs": ended, "final_info": _info(reply, ended), "_final_info": ended}
            now, self._ended = self._walks.reset(ended), np.zeros_like(ended)
        info = _info(now, np.ones(self.num_envs, bool)) | final
        return now["image"], reply["reward"], reply["terminated"], reply["truncated"], info

    def _request(self, actions: NDArray[np.float64]) -> tuple[bytes, NDArray[np.float64]]:
        request = self._requests.get(actions.shape[1:]) if actions.shape[:1] == (self.num_envs,) else None
        if request is None:
            raise ValueError(f"the actions have the shape {actions.shape}, and must have the shape {self.action_space.shape}")
        # An infinite score still ranks.
        if np.isnan(actions).any() if request == SCORES else not np.isfinite(actions).all():
            raise ValueError("an action has NaN in it, or is a direction that is not finite")
        return request, actions

    def close_extras(self, **_: Any) -> None:
        self._walks.close()

    def __enter__(self) -> "Env":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class SingleEnv(gymnasium.Env[Images, Any]):
    """One walk at a time, as `gymnasium.make("surfmove/Walk-v0")` gives it. It takes the arguments of `Env`."""

    def __init__(self, **options: Any) -> None:
        self._env = Env(num_envs=1, autoreset_mode=AutoresetMode.DISABLED, **options)
        self.observation_space, self.action_space = self._env.single_observation_space, self._env.single_action_space

    @staticmethod
    def _only(info: Info) -> Info:
        return {name: array[0] if array.ndim > 1 else array.item() for name, array in info.items() if name[0] != "_"}

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Images, Info]:
        super().reset(seed=seed)
        self._env.np_random = self.np_random
        images, info = self._env.reset(seed=seed, options=options)
        return images[0], self._only(info)

    def step(self, action: Any) -> tuple[Images, float, bool, bool, Info]:
        images, reward, terminated, truncated, info = self._env.step(numbers(action, "the action is")[None])
        return images[0], reward.item(), terminated.item(), truncated.item(), self._only(info)

    def close(self) -> None:
        self._env.close()


gymnasium.register("surfmove/Walk-v0", entry_point=f"{__name__}:SingleEnv", vector_entry_point=f"{__name__}:Env")
