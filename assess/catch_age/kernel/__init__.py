"""The compiled model: each step forward stands beside its adjoint.

An adjoint runs its step backwards. A name `d_x` holds the derivative of the objective by `x`.
"""
