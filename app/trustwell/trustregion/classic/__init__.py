"""The thesis's method: a fully determined quadratic model in every iteration."""
