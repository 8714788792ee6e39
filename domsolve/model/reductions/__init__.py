"""Rules that shrink a cover and keep its optimum.

They run to a fixed point, and never for listing or counting. A column "meets" a row if it alone
gives all that the row lacks. Two columns are "partners" if some row can't do without both. Only the
first two rules are sound under size limits.

- Drop a row that another implies.
- Restate "at most one is left out", or 2x + a + b >= 2, as rows of two, up to 10^6 pairs.
- Take a column that a row can't do without.
- Drop a column whose rows others meet for no more weight in all. One of those may have conflicts,
  if the column has them too; the rest may have none.
- Drop a column whose rivals together satisfy its rows. A rival is no heavier, gives each row as
  much, and has only conflicts that the column has.
- Take a column without conflicts if it has weight 0, or can replace a partner that is no lighter.
- Fold a column with one row, of two, into the weight of the other. It must be the lighter, and
  conflict with no third.
- Fold a column that is in just two rows of two, and merge its partners. It must weigh at least each
  and at most both, and none may have conflicts.

An engine that needs a tight relaxation regroups rows of two into cliques for itself.
"""
