"""The rules that prove a lower bound, a file each. `kernel/rulebook.py` says what a rule defines.

Each file opens with the rule's statement, the format of its evidence, and its proof. They share these words.

- A job with a `count` stands for that many *copies*. A proof that counts jobs counts every copy.
- A job's *duration* on a machine is its work there divided by the machine's speed, plus its two *blocking times*, one
  at its start and one at its end. Two machines *in conflict* may not block at the same time. A job's *least duration*
  is the smallest over the machines that may run it.
- Two jobs of one *clique* never share a machine, and neither do two jobs of different *parts*.
- A job's *head*, *tail*, *span* and *monopolies* are defined in `shared/dates.py`.
- A *tick* is the unit 1 / `time_scale`, in which every duration and blocking time is a whole number.
- The optimum is a multiple of 1 / `value_unit`, and these multiples are the *grid*. So if any schedule has a value
  below a limit, a best one has at most the last grid point below that limit.
- A certificate gives a rule two kinds of *evidence*: `ids` holds lists of ids of jobs or machines, and `hint` holds
  lists of whole numbers. A search has found them, and the rule trusts neither.

A rule's `SCOPE` lists its objectives, then the features that its proof takes into account, and then those that it
ignores. An ignored feature is always a constraint. Dropping it keeps every schedule feasible, with the same value, so a
lower bound for the instance without it is one for the instance with it.
"""
