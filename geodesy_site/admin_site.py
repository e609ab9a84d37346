"""Django's admin site, less the doors that would pass by Feldbuch's own guards."""

from typing import Any

from django.contrib import admin
from django.contrib.admin import apps
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.urls import URLPattern, URLResolver, reverse
from django.utils.decorators import method_decorator


class Site(admin.AdminSite):
    site_header = site_title = "Feldbuch administration"

    @method_decorator(login_not_required)
    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        """Passwords are typed only on the pages that count the wrong ones."""
        return HttpResponseRedirect(reverse("sign-in", query=request.GET))

    def password_change(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return redirect("account")

    def get_urls(self) -> list[URLPattern | URLResolver]:
        # That one tells any member of staff the campaign of any record.
        return [url for url in super().get_urls() if getattr(url, "name", "") != "view_on_site"]


class AdminConfig(apps.AdminConfig):
    default_site = "geodesy_site.admin_site.Site"
