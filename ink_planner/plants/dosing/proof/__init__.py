"""Proves how good a plan is: lower bounds and exact models."""
