"""Course tools: a different plant for every student, graded through nbgrader."""
