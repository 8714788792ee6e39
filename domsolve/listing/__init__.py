"""All the solutions: listed, counted, or summed up as a backbone.

| request | method |
| --- | --- |
| all dominating sets | reverse search: O(k) amortised time per set, for degeneracy k |
| all minimal ones | Murakami and Uno's MMCS |
| optimal covers, or those within size limits | the branch and bound |
| their classes | the same; fixing the first orbit's leader prunes the tree |
| other variants | a SAT solver under assumptions, with no blocking clauses |
| a count | the dynamic program if the graph is narrow enough, else one of the above |

The reverse search is that of K. Kurita, K. Wasa, H. Arimura and T. Uno, "Efficient Enumeration
Algorithm for Dominating Sets in Bounded Degenerate Graphs".
"""
