//! The methods that `Method::Auto` tries before the primal one.
