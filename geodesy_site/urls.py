from django.contrib import admin
from django.urls import include, path

from geodesy_site.health import healthz

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("admin/", admin.site.urls),
    path("api/v1/", include("campaigns.api.urls")),
    path("", include("campaigns.urls")),
]
handler400 = "geodesy_site.error_pages.bad_request"
handler404 = "campaigns.api.errors.not_found"
handler500 = "geodesy_site.error_pages.server_error"
