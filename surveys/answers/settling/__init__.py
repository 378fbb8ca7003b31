"""Settling an unclear export by picks among its own columns and answers, to make its mapping."""
