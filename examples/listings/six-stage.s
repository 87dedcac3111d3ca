# strata run examples/listings/six-stage.s -m textbook --timeline
# Course notes often show the first add executing in cycle 6. That overlooks its need for $2,
# which the load has only at the end of cycle 7.
Load $2,$6
Mult $5,2
Add $4,$2
Add $5,$2
