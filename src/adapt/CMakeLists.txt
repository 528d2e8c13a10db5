manychain_part(adapt
  SOURCES adapter.cpp batched_check.cpp block_cloud.cpp cloud.cpp curvature.cpp device_matrix.cpp edge_probe.cpp
    fit_map.cpp given_reference.cpp hand_over.cpp learned_map.cpp link.cpp marginal_links.cpp matrix_products.cpp
    parents.cpp pilots.cpp points.cpp precision.cpp preconditioner.cpp references.cpp rounding.cpp rung_adapter.cpp
    start.cpp step_size.cpp strays.cpp trajectory_time.cpp watched.cpp
  SEPARATE decompositions.cpp
  LINK Eigen3::Eigen)
