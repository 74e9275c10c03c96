"""What the estimators and studies share: `Estimate`, quadrature and progress."""
